/** @import {Trace} from "#page/trace.js" */
/** @import {Queue, Thread} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { REASON_OF_NEED } from "#page/decode.js";
import { button, byId, clipped, element, swatch } from "#page/dom.js";
import { counted, frameParts, kindWords, rough, shortCount, simpleName } from "#page/format.js";

/** A smaller mean number of waiting threads would be printed as 0. */
const FEWEST_WAITING = 0.05;

/**
 * @param {Trace} trace
 * @param {View} view
 * @param {string} key as in an edge
 */
export function pipelineNode(trace, view, key) {
  const [kind] = key.split(" ", 1);
  const name = key.slice(kind.length + 1);
  const threads = kind === "pool" && trace.pools.get(name);
  const queue = kind === "queue" && trace.queues.get(Number(name));
  if (threads) {
    return poolNode(trace, view, threads);
  }
  if (queue) {
    return queueNode(trace, view, queue);
  }
  const { awaited } = trace.problems[0].chain[Number(name)];
  const find = () => showInTimeline(view, { search: awaited.name });
  return button("node awaited", find, wrapped(awaited.name), awaited.kind && clipped("muted", awaited.kind));
}

/**
 * @param {Trace} trace
 * @param {View} view
 * @param {Queue} queue
 */
function queueNode(trace, view, queue) {
  const { capacity, maxDepth, totals, need } = queue;
  const peak = `peak ${shortCount(maxDepth)}${capacity ? ` of ${shortCount(capacity)}` : ""}`;
  const depth = maxDepth < 0 ? "depth unknown" : `${peak}${need === "LEASE" ? " free" : ""}`;
  const finding = trace.problems.find((problem) => problem.queue === queue.id);
  const heldBack = trace.problems.some((problem) => problem.consequences.includes(queue.id));
  const share = capacity ? maxDepth / capacity : -1;
  return button(
    `node queue ${finding ? "troubled" : ""}`,
    () => showInTimeline(view, { selected: { type: "queue", queue } }),
    finding ? element("span", "tag", kindWords(finding.kind)) : heldBack && element("span", "tag", "backed up"),
    wrapped(queue.name),
    clipped("muted", queue.inferred ? `inferred ${simpleName(queue.className)}` : simpleName(queue.className)),
    share >= 0 && meter(totals.fullNanos > 0 || (share >= 1 && totals.failedOffers > 0) ? "full" : "depth", share),
    clipped("muted", capacity === 0 ? "hand-off" : depth),
    waiting(queue),
    finding && queue.overLife && totals.failedOffers > 0 && clipped("", counted(totals.failedOffers, "failed offer")),
  );
}

/**
 * The mean number of threads that wait at a queue, on the side that matters more.
 *
 * @param {Queue} queue
 */
function waiting({ inWindow, need }) {
  const { waitingForRoom = 0, waitingForElement = 0 } = inWindow ?? {};
  if (waitingForRoom >= FEWEST_WAITING) {
    return element("span", "waiting", swatch("full"), `${rough(waitingForRoom)} threads wait`);
  }
  const words = `${rough(waitingForElement)} threads ${need === "LEASE" ? "wait" : "idle"}`;
  return waitingForElement >= FEWEST_WAITING && element("span", "waiting", swatch(REASON_OF_NEED[need]), words);
}

/**
 * @param {Trace} trace
 * @param {View} view
 * @param {Thread[]} threads
 */
function poolNode(trace, view, threads) {
  const blamed = (/** @type {number[]} */ ids) => threads.find((thread) => ids.includes(thread.id));
  const finding = trace.problems.find((problem) => blamed(problem.culprit.threads));
  const folded = threads.some((thread) => thread.id < 0);
  const theirs = finding?.culprit.threads.every((id) => trace.threads.get(id)?.pool === threads[0].pool);
  const thread = blamed(finding?.culprit.threads ?? []) ?? threads[0];
  return button(
    `node pool ${finding ? "bottleneck" : ""} ${finding && finding === trace.problems[0] ? "first" : ""}`,
    () => showInTimeline(view, { selected: { type: "thread", thread } }),
    finding && element("span", "tag", culpritWord(finding.kind)),
    wrapped(trace.poolName(threads)),
    clipped("muted", folded ? "many threads" : counted(threads.length, "thread")),
    theirs && finding?.culprit.frame && wrapped(frameParts(finding.culprit.frame).brief, "code"),
  );
}

/**
 * @param {View} view
 * @param {Partial<View["state"]>} change
 */
function showInTimeline(view, change) {
  view.set(change);
  byId("timeline").scrollIntoView({ block: "nearest", behavior: "smooth" });
}

/**
 * A name that breaks after its dots and colons, so that its node stays narrow.
 *
 * @param {string} text
 */
function wrapped(text, className = "name") {
  const parts = text.split(/(?<=[.:$])(?=[A-Za-z])/).flatMap((part) => [part, element("wbr", "")]);
  const made = element("span", `wrapped ${className}`, ...parts);
  made.title = text;
  return made;
}

/** @param {string} kind */
function culpritWord(kind) {
  if (kind.startsWith("dead-")) {
    return "died";
  }
  return ["slow-consumer", "backlog", "rejected"].includes(kind) ? "bottleneck" : "culprit";
}

/**
 * @param {string} colour
 * @param {number} share
 */
function meter(colour, share) {
  const piece = element("span", colour);
  piece.style.width = `${Math.min(1, share) * 100}%`;
  return element("span", "meter", piece);
}
