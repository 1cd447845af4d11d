/** @import {Trace} from "#page/trace.js" */
/** @import {Queue, Thread} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { button, byId, clipped, element } from "#page/dom.js";
import { counted, frameParts, percent, REASONS, shortCount, simpleName } from "#page/format.js";

/**
 * @param {Trace} trace
 * @param {View} view
 * @param {Queue} queue
 */
export function queueNode(trace, view, queue) {
  const peak = queue.maxDepth < 0 ? "depth unknown" : `peak ${shortCount(queue.maxDepth)}`;
  const depth = queue.capacity ? `${peak} of ${shortCount(queue.capacity)}` : peak;
  const finding = trace.problems.find((problem) => problem.queue === queue.id);
  const heldBack = trace.problems.some((problem) => problem.consequences.includes(queue.id));
  const share = queue.capacity ? Math.max(0, queue.maxDepth) / queue.capacity : 0;
  const select = () => {
    view.set({ selected: { type: "queue", queue } });
    byId("timeline").scrollIntoView({ block: "nearest", behavior: "smooth" });
  };
  return button(
    `node queue ${finding ? "troubled" : ""}`,
    select,
    finding ? element("span", "tag", finding.kind.replace("-", " ")) : heldBack && element("span", "tag", "backed up"),
    clipped("name", queue.name),
    clipped("muted", simpleName(queue.className)),
    Boolean(queue.capacity) &&
      meter([[queue.waitNanos.full > 0 || (share >= 1 && queue.failedOffers > 0) ? "full" : "depth", share]]),
    clipped("muted", queue.capacity === 0 ? "hand-off" : depth),
    finding && queue.failedOffers > 0 && clipped("", counted(queue.failedOffers, "failed offer")),
  );
}

/**
 * @param {Trace} trace
 * @param {View} view
 * @param {Thread[]} threads
 */
export function poolNode(trace, view, threads) {
  const blamed = (/** @type {number[]} */ ids) => threads.some((thread) => ids.includes(thread.id));
  const finding = trace.problems.find((problem) => blamed(problem.culprit.threads));
  const folded = threads.some((thread) => thread.id < 0);
  const waited = REASONS.map((reason) => d3.sum(threads, (thread) => thread.waitNanos[reason]));
  const time = Math.max(
    d3.sum(threads, (thread) => d3.max(thread.queues, (id) => trace.life(id))),
    d3.sum(waited),
    1,
  );
  const theirs = finding?.culprit.threads.every((id) => trace.threads.get(id)?.pool === threads[0].pool);
  const most = d3.maxIndex(waited);
  const waits = waited[most] > 0 ? `waits ${percent(waited[most] / time)}: ${REASONS[most]}` : "no waits";
  const select = () => {
    view.set({ selected: { type: "thread", thread: threads[0] } });
    byId("timeline").scrollIntoView({ block: "nearest", behavior: "smooth" });
  };
  return button(
    `node pool ${finding ? "bottleneck" : ""}`,
    select,
    finding && element("span", "tag", culpritWord(finding.kind)),
    clipped("name", trace.poolName(threads)),
    (folded || threads.length > 1) && clipped("muted", folded ? "many threads" : counted(threads.length, "thread")),
    meter(REASONS.map((reason, index) => [reason, waited[index] / time])),
    theirs && finding?.culprit.frame
      ? clipped("code", frameParts(finding.culprit.frame).brief)
      : clipped("muted", waits),
  );
}

/** @param {string} kind */
function culpritWord(kind) {
  if (kind.startsWith("dead-")) {
    return "died";
  }
  return ["slow-consumer", "backlog", "rejected"].includes(kind) ? "bottleneck" : "culprit";
}

/** @param {[string, number][]} parts colours and their shares */
function meter(parts) {
  const pieces = parts.map(([colour, share]) => {
    const piece = element("span", colour);
    piece.style.width = `${Math.min(1, share) * 100}%`;
    return piece;
  });
  return element("span", "meter", ...pieces);
}
