/** @import {Clock} from "#page/clock.js" */
/** @import {Child} from "#page/dom.js" */
/** @import {Trace} from "#page/trace.js" */
/** @import {Item, Latency, Loss, Queue, Run, Stretch, Wait} from "#page/types.js" */
import {
  capacityWords,
  count,
  counted,
  duration,
  isIdle,
  lengthWords,
  percent,
  rate,
  rough,
  WAITED_FOR,
} from "#page/format.js";

/**
 * @typedef {object} Description
 * @property {string} colour
 * @property {string} title
 * @property {[string, Child][]} rows
 */

/** @typedef {{thread: (id: number) => Child, queue: (id: number) => Child}} Names */

/**
 * An item of the timeline in words, for the tooltip and for the details.
 *
 * @param {Trace} trace
 * @param {Clock} clock
 * @param {Item} item
 * @param {Names} names as text or as links
 * @returns {Description}
 */
export function describe(trace, clock, item, names) {
  switch (item.type) {
    case "wait":
      return describeWait(trace, clock, item.thread.id, item.wait, names);
    case "run":
      return describeRun(trace, clock, item.thread.id, item.run, names);
    case "death": {
      const { task, exception, time } = item.death;
      return {
        colour: exception ? "critical" : "muted",
        title: task ? "A task failed, and its Future caught it" : `The thread ${exception ? "died" : "ended"}`,
        rows: [
          ["Thread", names.thread(item.thread.id)],
          ["When", `${clock.moment(time, 1e6)} ${clock.name}`],
          ["Exception", exception],
        ],
      };
    }
    case "unlisted": {
      const { reason, nanos } = item.unlisted;
      return {
        colour: reason,
        title: `${duration(nanos)} of waits for ${WAITED_FOR[reason]}, not shown one by one`,
        rows: [
          ["Thread", names.thread(item.thread.id)],
          ["Queue", names.queue(item.unlisted.queue)],
          ["When", `Somewhere in ${clock.range(item.unlisted)}`],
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
        rows: item.stretch ? stretchRows(clock, item.queue, item.stretch) : [],
      };
    case "latency":
      return describeLatency(clock, item.queue, item.latency, names);
    case "pause":
      return {
        colour: "pause",
        title: `The collector held the JVM for ${lengthWords(item.pause)}`,
        rows: [
          ["When", clock.range(item.pause)],
          ["Heap after it", item.pause.heap && `${item.pause.heap} full`],
        ],
      };
    case "shortage":
      return {
        colour: "shortage",
        title: "Threads were runnable, and had no CPU",
        rows: [
          ["When", clock.range(item.shortage)],
          ["Threads", `${rough(item.shortage.threads)} at a time, on average`],
        ],
      };
    case "loss":
      return { colour: "muted", title: "Detail that the agent left out", rows: lossRows(clock, item.loss) };
  }
}

/**
 * @param {Trace} trace
 * @param {Clock} clock
 * @param {number} thread
 * @param {Wait} wait
 * @param {Names} names
 * @returns {Description}
 */
function describeWait(trace, clock, thread, wait, names) {
  const inQueue = trace.queues.has(wait.queue);
  const waitedFor = WAITED_FOR[wait.reason];
  const unsignalled = inQueue && !wait.doing && wait.reason !== "lock" && "No thread: a timeout or an interrupt";
  const length = lengthWords({ ...wait, open: false });
  const waited = wait.open ? `Still waiting for ${waitedFor} after ${length}` : `Waited ${length} for ${waitedFor}`;
  return {
    colour: wait.reason,
    title: isIdle(wait.reason) ? `${waited} (idle)` : waited,
    rows: [
      ["Thread", names.thread(thread)],
      [inQueue ? "Queue" : "Blocker", wait.queue !== 0 && names.queue(wait.queue)],
      ["Kind", !inQueue && trace.blockers.get(wait.queue)?.kind],
      ["Call", wait.op ?? (wait.queue === 0 && wait.doing)],
      ["When", whenWords(clock, wait)],
      [wait.doing ? "Waiting for" : "Lock held by", wait.holder ? names.thread(wait.holder) : undefined],
      ["Holder's call", wait.holderOp],
      ["Ended by", !wait.open && (wait.wokenBy ? names.thread(wait.wokenBy) : unsignalled)],
    ],
  };
}

/**
 * @param {Trace} trace
 * @param {Clock} clock
 * @param {number} thread
 * @param {Run} run
 * @param {Names} names
 * @returns {Description}
 */
function describeRun(trace, clock, thread, run, names) {
  const place = trace.place(run.stack);
  const working = place ? `In ${place.method}` : "Sampled";
  return {
    colour: run.reason,
    title: run.reason === "working" ? working : `Seen waiting for ${WAITED_FOR[run.reason]}`,
    rows: [
      ["Thread", names.thread(thread)],
      ["Line", place?.place],
      ["Doing", run.doing],
      ["Blocker", run.queue !== 0 && names.queue(run.queue)],
      ["Waiting for", run.holder !== 0 && names.thread(run.holder)],
      ["When", whenWords(clock, run)],
      run.samples === 0
        ? ["One call of", lengthWords(run)]
        : ["Seen in", `${counted(run.samples, "sample")}; it may have been elsewhere between them`],
    ],
  };
}

/**
 * @param {Clock} clock
 * @param {Wait | Run} call
 */
function whenWords(clock, call) {
  return `${call.earlier ? "From before " : ""}${clock.range(call)}${call.open ? ", and not ended" : ""}`;
}

/**
 * @param {Clock} clock
 * @param {Queue} pool
 * @param {Latency} latency
 * @param {Names} names
 * @returns {Description}
 */
function describeLatency(clock, pool, latency, names) {
  const { slowest, tasks, median } = latency;
  return {
    colour: "latency",
    title: `Tasks took up to ${duration(slowest.queuedNanos + slowest.duration)}`,
    rows: [
      ["Pool", names.queue(pool.id)],
      ["Ended", clock.range(latency)],
      ["Tasks", `${count(tasks)}, with a median of ${duration(median)}`],
      ["Usually", pool.taskLatency && duration(pool.taskLatency.p50)],
      ["Slowest ran in", names.thread(slowest.thread)],
    ],
  };
}

/**
 * @param {Clock} clock
 * @param {Queue} queue
 * @param {Stretch} stretch
 * @returns {[string, Child][]}
 */
function stretchRows(clock, queue, stretch) {
  const { start, end, depth, maxDepth, lockNanos, casAttempts, casFailures, failedOffers, unseen } = stretch;
  const known = `${count(depth)}${maxDepth > depth ? `, peak ${count(maxDepth)}` : ""} (${capacityWords(queue)})`;
  const out = stretch.dequeued + stretch.removed;
  const seen = (/** @type {number} */ calls) => calls > 0 && `${queue.overLife ? "" : "at least "}${count(calls)}`;
  return [
    ["When", clock.range(stretch)],
    [
      "Depth",
      depth >= 0 ? known : queue.capacity !== 0 && `Not known${unseen ? ": the agent had not found it yet" : ""}`,
    ],
    ["In, out", queue.overLife && !unseen && `${rate(stretch.enqueued, end - start)}, ${rate(out, end - start)}`],
    ["Failed offers", seen(failedOffers)],
    ["Empty polls", seen(stretch.emptyPolls)],
    ["Waits for the lock", lockNanos > 0 && `${duration(lockNanos)} over all threads`],
    ["CASes lost", casAttempts > 0 && `${percent(casFailures / casAttempts)} of ${count(casAttempts)}`],
  ];
}

/**
 * @param {Clock} clock
 * @param {Loss} loss
 * @returns {[string, Child][]}
 */
function lossRows(clock, { start, end, cost }) {
  const { lostWaits: waits, lostStacks: stacks, lostSteps: steps, lostEvents: events } = cost;
  const operations = cost.lostOperations;
  return [
    ["When", clock.range({ start, end })],
    ["Single waits", waits > 0 && count(waits)],
    ["Stacks", stacks > 0 && count(stacks)],
    ["Steps", steps > 0 && count(steps)],
    ["Other detail", events > 0 && count(events)],
    ["Totals", operations > 0 ? `Short of ${counted(operations, "operation")}` : "Still exact"],
  ];
}
