/** @import {Trace} from "#page/trace.js" */
/** @import {Finding} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { drawChain } from "#page/chain.js";
import { nodesOfFinding, nodesOfUnexplained } from "#page/chain-nodes.js";
import { button, byId, disclosure, element, fill } from "#page/dom.js";
import { frameParts } from "#page/format.js";
import { stackList } from "#page/stack.js";

const ATTACHED =
  "qtrace attached to a JVM that was already running. What happened before is not known, and neither is a queue's depth where it is hatched.";
const FRAME = /(?<![\w$.])([\w$.<>]+\([\w$]+\.\w+(?::\d+)?\))/;

/**
 * The findings, root cause first, and under them the unexplained waits and what limits the trace.
 *
 * @param {Trace} trace
 * @param {View} view
 */
export function showFindings(trace, view) {
  const { findings, headline, about } = trace.data;
  const cards = new Map(findings.map((finding) => [finding, findingCard(trace, view, finding)]));
  const notes = [...(about.attached ? [ATTACHED] : []), ...about.notes];
  fill(
    byId("findings"),
    headline && headlineCard(headline),
    ...cards.values(),
    unexplainedCard(trace, view),
    notes.length > 0 && element("ul", "notes", ...notes.map((note) => element("li", "", note))),
  );
  view.watch(["finding", "node"], () => {
    for (const [finding, card] of cards) {
      const chosen = finding === view.state.finding;
      card.classList.toggle(
        "expanded",
        chosen || finding === trace.problems[0] || Boolean(view.state.node?.startsWith(`${chainId(trace, finding)}_`)),
      );
      card.querySelector(".finding-head")?.setAttribute("aria-pressed", String(chosen));
    }
  });
}

/**
 * @param {Trace} trace
 * @param {Finding} finding
 */
function chainId(trace, finding) {
  return `${trace.data.findings.indexOf(finding) + 1}`;
}

/**
 * The long waits that could not be judged.
 *
 * @param {Trace} trace
 * @param {View} view
 */
function unexplainedCard(trace, view) {
  const head = element(
    "div",
    "finding-head",
    element("span", "severity", "unexplained"),
    element(
      "span",
      "headline",
      `${trace.timed ? "Long waits" : "Waits"} in your code, which may be idleness or a stall.`,
    ),
  );
  const waits = trace.data.unexplained.map((link, index) =>
    drawChain(trace, view, `u${index + 1}`, nodesOfUnexplained(trace, link)),
  );
  return waits.length > 0 && element("article", "card finding warning unexplained", head, ...waits);
}

/** @param {{clear: boolean, text: string}} headline */
function headlineCard({ clear, text }) {
  const head = element(
    "div",
    "finding-head",
    element("span", "severity", clear ? "ok" : "unsure"),
    element("span", "headline", element("strong", "", text)),
  );
  return element("article", `card finding ${clear ? "healthy" : "info"}`, head);
}

/**
 * @param {Trace} trace
 * @param {View} view
 * @param {Finding} finding
 */
function findingCard(trace, view, finding) {
  const toggle = () => {
    if (view.state.finding === finding) {
      view.set({ finding: undefined });
      view.showAll();
      return;
    }
    view.set({ finding, selected: undefined, search: "", onlyQueue: 0 });
    view.showSpan({ start: finding.start, end: Math.max(finding.end, finding.start + 1e6) }, 0.04);
    // The others have only now been unfolded, and are to be read first.
    if (finding === trace.problems[0]) {
      byId(trace.threadsSection).scrollIntoView({ block: "nearest", behavior: "smooth" });
    }
  };
  const when = element("span", "when");
  view.watch(["clock"], () => fill(when, `${trace.timed ? view.state.clock.range(finding) : ""} ↓`));
  const inferred = !finding.support.seen && element("span", "tag inferred", "inferred");
  if (inferred) {
    inferred.title = "Not every link of the chain was seen. Some come from the code, or are missing.";
  }
  const head = button(
    "finding-head",
    toggle,
    element("span", "severity", finding.severity),
    element(
      "span",
      "headline",
      element("strong", "", finding.title),
      " ",
      element("span", "", ...prose(finding.summary)),
    ),
    inferred,
    when,
  );
  head.title = trace.timed ? "Show it in the timeline" : "Show its threads";
  const section = (/** @type {string} */ heading, /** @type {Node} */ content) =>
    element("div", "", element("h3", "", heading), content);
  const evidence = finding.evidence.map((line) =>
    element("li", /^\d+\. /.test(line) ? "numbered" : "", ...prose(line)),
  );
  const body = element(
    "div",
    "finding-body",
    culprit(trace, finding),
    evidence.length > 0 && section("Evidence", element("ul", "evidence", ...evidence)),
    finding.advice && section("What would help", element("p", "", ...prose(finding.advice))),
  );
  const chain = drawChain(trace, view, chainId(trace, finding), nodesOfFinding(trace, finding));
  return element("article", `card finding ${finding.severity}`, head, chain, body);
}

/**
 * @param {Trace} trace
 * @param {Finding} finding
 */
function culprit(trace, { culprit: { lead, frame, doing, stack } }) {
  const parts = frame ? frameParts(frame) : trace.place(stack);
  if (!parts) {
    return undefined;
  }
  const line = [
    element("code", "", element("span", "muted", parts.prefix), element("wbr", ""), element("b", "", parts.method)),
    element("wbr", ""),
    parts.place && element("code", "", `(${parts.place})`),
  ];
  return element(
    "div",
    "culprit",
    element("h3", "", "Culprit"),
    element("p", "", ...prose(lead)),
    stack ? disclosure("", line, () => stackList(trace, stack)) : element("p", "", ...line),
    doing && element("p", "", `→ ${doing}`),
  );
}

/**
 * A sentence in which each frame is set as code, with its package in the tooltip.
 *
 * @param {string} sentence
 */
function prose(sentence) {
  return sentence.split(FRAME).map((part, index) => {
    if (index % 2 === 0) {
      return part;
    }
    const { method, place } = frameParts(part);
    const code = element("code", "", method, element("wbr", ""), `(${place})`);
    code.title = part;
    return code;
  });
}
