/** @import {Trace} from "#page/trace.js" */
/** @import {Finding, Link} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { button, byId, clipped, element } from "#page/dom.js";
import { duration, frameParts } from "#page/format.js";

/** A shorter time may be that between two samples, and not the length of a wait. */
const LONG_WAIT = 500e6;

/**
 * Who waits on what, from the victims to the root. A deadlock's chain closes on itself.
 *
 * @param {Trace} trace
 * @param {View} view
 * @param {Finding} finding
 */
export function drawChain(trace, view, { kind, chain, culprit }) {
  if (chain.length === 0) {
    return undefined;
  }
  const root =
    kind === "deadlock"
      ? element("span", "chain-node root", clipped("name", `↺ back to ${chain[0].names}`))
      : culprit.threads.length > 0 && threadsNode(trace, view, culprit, "root", culprit.doing);
  const nodes = [...chain.flatMap((link) => linkNodes(trace, view, link)), root];
  return element("ol", "chain", ...nodes.map((node) => node && element("li", "", node)));
}

/**
 * The long waits that could not be judged.
 *
 * @param {Trace} trace
 * @param {View} view
 */
export function unexplainedCard(trace, view) {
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
  const waits = trace.data.unexplained.map((link) =>
    element("ol", "chain", ...linkNodes(trace, view, link).map((node) => element("li", "", node))),
  );
  return waits.length > 0 && element("article", "card finding warning unexplained", head, ...waits);
}

/**
 * @param {Trace} trace
 * @param {View} view
 * @param {Link} link
 */
function linkNodes(trace, view, link) {
  const waited =
    trace.timed && link.nanos >= LONG_WAIT
      ? `waited ${link.threads.length > 1 ? "up to " : ""}${duration(link.nanos)}`
      : undefined;
  const kind = link.kind && clipped("muted", link.kind);
  const awaited = element("span", "chain-node awaited", clipped("name", link.waitsOn), kind);
  // A task that is still queued waits without a thread.
  return link.threads.length > 0 ? [threadsNode(trace, view, link, "", waited), awaited] : [awaited];
}

/**
 * A click selects the first of the threads in the timeline. For thread dumps, it searches for their frame.
 *
 * @param {Trace} trace
 * @param {View} view
 * @param {{threads: number[], names: string, frame?: string}} who
 * @param {string} className
 * @param {string | undefined} remark
 */
function threadsNode(trace, view, { threads, names, frame }, className, remark) {
  const select = () => {
    const thread = trace.threads.get(threads[0]);
    view.set(
      trace.timed ? { selected: thread && { type: "thread", thread } } : { search: frame ?? names, finding: undefined },
    );
    byId(trace.threadsSection).scrollIntoView({ block: "nearest", behavior: "smooth" });
  };
  const place = frame && clipped("code", frameParts(frame).brief);
  if (place) {
    place.title = frame;
  }
  return button(`chain-node ${className}`, select, clipped("name", names), place, remark && clipped("muted", remark));
}
