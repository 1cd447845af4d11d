/** @import {Trace} from "#page/trace.js" */
/** @import {Finding} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { drawChain, unexplainedCard } from "#page/chain.js";
import { button, byId, disclosure, element, fill } from "#page/dom.js";
import { frameParts, range } from "#page/format.js";
import { stackList } from "#page/stack.js";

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
  fill(
    byId("findings"),
    headline && headlineCard(headline),
    ...cards.values(),
    unexplainedCard(trace, view),
    about.notes.length > 0 && element("ul", "notes", ...about.notes.map((note) => element("li", "", note))),
  );
  view.watch(["finding"], () => {
    for (const [finding, card] of cards) {
      const chosen = finding === view.state.finding;
      card.classList.toggle("expanded", chosen || finding === trace.problems[0]);
      card.querySelector(".finding-head")?.setAttribute("aria-pressed", String(chosen));
    }
  });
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
    view.showSpan({ start: finding.from, end: Math.max(finding.to, finding.from + 1e6) }, 0.04);
    byId(trace.threadsSection).scrollIntoView({ block: "nearest", behavior: "smooth" });
  };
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
    element("span", "when", `${trace.timed ? range(finding.from, finding.to) : ""} ↓`),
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
  return element("article", `card finding ${finding.severity}`, head, drawChain(trace, view, finding), body);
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
