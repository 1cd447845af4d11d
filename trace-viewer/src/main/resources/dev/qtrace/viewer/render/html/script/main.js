import { showAbout } from "#page/about.js";
import { bindAddress } from "#page/address.js";
import { decode } from "#page/decode.js";
import { showDetails } from "#page/details.js";
import { byId } from "#page/dom.js";
import { showDumps } from "#page/dumps.js";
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

/** @param {Trace} trace */
function showTrace(trace) {
  const view = new View(trace);
  bindTheme(view);
  showAbout(trace);
  showFindings(trace, view);
  showPipeline(trace, view);
  showSteps(trace, view);
  showDetails(trace, view);
  showQueueCards(trace, view);
  bindKeys(trace, view, new Timeline(trace, view));
  bindAddress(trace, view);
}

try {
  const data = await loadPageData();
  document.querySelector("main")?.removeAttribute("hidden");
  if ("groups" in data) {
    showDumps(data);
  } else {
    showTrace(new Trace(decode(data)));
  }
  document.body.dataset.state = "ready";
} catch (failure) {
  byId("failure").textContent = `This page could not be shown: ${failure}. Run qtrace view again to rewrite it.`;
  byId("failure").hidden = false;
  document.body.dataset.state = "failed";
  throw failure;
}
