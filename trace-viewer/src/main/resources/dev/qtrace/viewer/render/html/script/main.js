import { showAbout } from "#page/about.js";
import { showDetails } from "#page/details.js";
import { byId } from "#page/dom.js";
import { showFindings } from "#page/findings.js";
import { bindKeys } from "#page/keyboard.js";
import { loadPageData } from "#page/load.js";
import { showPipeline } from "#page/pipeline.js";
import { showQueueCards } from "#page/queue-cards.js";
import { showSteps } from "#page/steps.js";
import { bindTheme } from "#page/theme.js";
import { Timeline } from "#page/timeline/timeline.js";
import { Trace } from "#page/trace.js";
import { View } from "#page/view.js";

try {
  const trace = new Trace(await loadPageData());
  const view = new View(trace);
  document.querySelector("main")?.removeAttribute("hidden");
  bindTheme(view);
  showAbout(trace);
  showFindings(trace, view);
  showPipeline(trace, view);
  showSteps(trace, view);
  showDetails(trace, view);
  showQueueCards(trace, view);
  bindKeys(view, new Timeline(trace, view));
  document.body.dataset.state = "ready";
} catch (failure) {
  byId("failure").textContent = `This page could not be shown: ${failure}. Run qtrace view again to rewrite it.`;
  byId("failure").hidden = false;
  document.body.dataset.state = "failed";
  throw failure;
}
