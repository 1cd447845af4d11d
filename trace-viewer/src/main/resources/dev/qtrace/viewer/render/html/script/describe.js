/** @import {Child} from "#page/dom.js" */
/** @import {Trace} from "#page/trace.js" */
/** @import {Item, Loss, Stretch, Wait} from "#page/types.js" */
import { capacityWords, count, counted, duration, moment, percent, range, rate, WAITED_FOR } from "#page/format.js";

/**
 * @typedef {object} Description
 * @property {string} colour
 * @property {string} title
 * @property {[string, Child][]} rows
 */

/** @type {Record<string, string>} */
const WAITED_ON = { semaphore: "a permit", condition: "a signal", park: "a signal", join: "a thread to end" };

/** @typedef {{thread: (id: number) => Child, queue: (id: number) => Child}} Names */

/**
 * An item of the timeline in words, for the tooltip and for the details.
 *
 * @param {Trace} trace
 * @param {Item} item
 * @param {Names} names as text or as links
 * @returns {Description}
 */
export function describe(trace, item, names) {
  switch (item.type) {
    case "wait":
      return describeWait(trace, item.thread.id, item.wait, names);
    case "run": {
      const { run } = item;
      const place = trace.place(run.stack);
      return {
        colour: run.blocked ? "blocked" : "working",
        title: place ? `In ${place.method}` : "Sampled",
        rows: [
          ["Thread", names.thread(item.thread.id)],
          ["Line", place?.place],
          ["Doing", run.doing],
          ["Waiting for", run.owner !== 0 && names.thread(run.owner)],
          ["When", range(run.start, run.end)],
          ["Seen in", `${counted(run.samples, "sample")}; it may have been elsewhere between them`],
        ],
      };
    }
    case "death": {
      const { task, exception, time } = item.death;
      return {
        colour: exception ? "critical" : "muted",
        title: task ? "A task failed, and its Future caught it" : `The thread ${exception ? "died" : "ended"}`,
        rows: [
          ["Thread", names.thread(item.thread.id)],
          ["When", moment(time, 1e6)],
          ["Exception", exception],
        ],
      };
    }
    case "unlisted": {
      const { reason, nanos, start, end } = item.unlisted;
      return {
        colour: reason,
        title: `${duration(nanos)} of waits for ${WAITED_FOR[reason]}, not shown one by one`,
        rows: [
          ["Thread", names.thread(item.thread.id)],
          ["Queue", names.queue(item.unlisted.queue)],
          ["When", `Somewhere in ${range(start, end)}`],
          ["Why", "Totals cover every wait, but single waits are rationed"],
        ],
      };
    }
    case "thread":
      return { colour: "", title: item.thread.name, rows: [] };
    case "queue":
      return {
        colour: "depth",
        title: item.queue.name,
        rows: item.stretch ? stretchRows(item.stretch, capacityWords(item.queue)) : [],
      };
    case "loss":
      return { colour: "muted", title: "Detail that the agent left out", rows: lossRows(item.loss) };
  }
}

/**
 * @param {Trace} trace
 * @param {number} thread
 * @param {Wait} wait
 * @param {Names} names
 * @returns {Description}
 */
function describeWait(trace, thread, wait, names) {
  const length = `${wait.beforeAttach ? "more than " : ""}${duration(wait.end - wait.start)}`;
  const kind = trace.blockers.get(wait.queue)?.kind;
  const waitedFor = kind ? (WAITED_ON[kind] ?? `a ${kind}`) : WAITED_FOR[wait.reason];
  const unsignalled = !kind && wait.reason !== "lock" && "No thread: a timeout or an interrupt";
  const ending = wait.wokenBy ? names.thread(wait.wokenBy) : unsignalled;
  return {
    colour: wait.reason,
    title: wait.open ? `Still waiting for ${waitedFor} after ${length}` : `Waited ${length} for ${waitedFor}`,
    rows: [
      ["Thread", names.thread(thread)],
      [kind ? "Blocker" : "Queue", names.queue(wait.queue)],
      ["Call", wait.op],
      ["When", wait.open ? `From ${moment(wait.start, 1e6)} to the trace's end` : range(wait.start, wait.end)],
      [kind ? "Waiting for" : "Lock held by", wait.holder ? names.thread(wait.holder) : undefined],
      ["Holder's call", wait.holderOp],
      ["Ended by", !wait.open && ending],
    ],
  };
}

/**
 * @param {Stretch} stretch
 * @param {string} capacity
 * @returns {[string, Child][]}
 */
function stretchRows(stretch, capacity) {
  const { start, end, depth, maxDepth, lockNanos, casAttempts, casFailures, failedOffers } = stretch;
  return [
    ["When", range(start, end)],
    ["Depth", depth >= 0 && `${count(depth)}${maxDepth > depth ? `, peak ${count(maxDepth)}` : ""} (${capacity})`],
    ["In, out", `${rate(stretch.enqueued, end - start)}, ${rate(stretch.dequeued, end - start)}`],
    ["Failed offers", failedOffers > 0 && count(failedOffers)],
    ["Empty polls", stretch.emptyPolls > 0 && count(stretch.emptyPolls)],
    ["Waits for the lock", lockNanos > 0 && `${duration(lockNanos)} over all threads`],
    ["CASes lost", casAttempts > 0 && `${percent(casFailures / casAttempts)} of ${count(casAttempts)}`],
  ];
}

/**
 * @param {Loss} loss
 * @returns {[string, Child][]}
 */
function lossRows({ start, end, waits, stacks, steps, events, operations }) {
  return [
    ["When", range(start, end)],
    ["Single waits", waits > 0 && count(waits)],
    ["Stacks", stacks > 0 && count(stacks)],
    ["Steps", steps > 0 && count(steps)],
    ["Other detail", events > 0 && count(events)],
    ["Totals", operations > 0 ? `Short of ${counted(operations, "operation")}` : "Still exact"],
  ];
}
