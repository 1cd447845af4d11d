/** @import {Need, PageData, Queue, Reason, Run, Stretch, Thread, Wait, WrittenFinding, WrittenPage, WrittenQueue, WrittenThread} from "#page/types.js" */

/** @type {Record<Need, Reason>} */
export const REASON_OF_NEED = {
  ROOM: "full",
  LOCK: "lock",
  LEASE: "lease",
  RESULT: "blocker",
  SIGNAL: "blocker",
  RUN: "blocker",
  WORK: "empty",
  TIME: "delay",
};

const NO_TOTALS = {
  enqueued: 0,
  dequeued: 0,
  removed: 0,
  failedOffers: 0,
  emptyPolls: 0,
  fullNanos: 0,
  emptyNanos: 0,
  lockNanos: 0,
  casAttempts: 0,
  casFailures: 0,
};

/**
 * Flattens the records that Java wrote, and fills in the zeros that it left out.
 *
 * @param {WrittenPage} page
 * @returns {PageData}
 */
export function decode(page) {
  return {
    ...page,
    findings: page.findings.map(decodeFinding),
    queues: page.queues.map((queue) => decodeQueue(queue, page.about.span.start, page.about.span.end)),
    threads: page.threads.map(decodeThread),
    pauses: page.pauses.map(({ span, what }) => ({ ...span, heap: what })),
    shortages: page.shortages.map(({ span, threads }) => ({ ...span, threads })),
  };
}

/** @param {WrittenFinding} finding */
function decodeFinding({ span, ...finding }) {
  return { ...finding, ...span };
}

/**
 * A queue that was in use before the agent saw it begins with a stretch of which nothing is known.
 *
 * @param {WrittenQueue} queue
 * @param {number} from
 * @param {number} to
 * @returns {Queue}
 */
function decodeQueue({ definition, ...queue }, from, to) {
  const { id, className, capacity, partial, inferred } = definition;
  /** @type {Stretch[]} */
  const series = queue.series.map(({ span, totals, depth, maxDepth }) => ({
    ...NO_TOTALS,
    ...totals,
    ...span,
    depth,
    maxDepth,
  }));
  const seenFrom = series.at(0)?.start ?? to;
  if ((partial || inferred) && seenFrom > from) {
    series.unshift({ ...NO_TOTALS, start: from, end: seenFrom, depth: -1, maxDepth: -1, unseen: true });
  }
  const totals = { ...NO_TOTALS, ...queue.totals };
  return { ...queue, id, className, capacity: capacity < 0 ? undefined : capacity, inferred, totals, series };
}

/**
 * A long call outside a queue in which the thread waited is a wait like any other.
 *
 * @param {WrittenThread} thread
 * @returns {Thread}
 */
function decodeThread({ elementNeeds, ...thread }) {
  const reasonOf = (/** @type {string} */ reason, /** @type {number} */ queue) =>
    reason === "EMPTY" ? REASON_OF_NEED[elementNeeds[queue]] : /** @type {Reason} */ (reason.toLowerCase());
  /** @type {Wait[]} */
  const waits = thread.waits.map(({ call, stack }) => ({
    start: call.start ?? 0,
    end: (call.start ?? 0) + (call.duration ?? 0),
    reason: reasonOf(call.reason, call.queue),
    queue: call.queue,
    op: call.op,
    wokenBy: call.wokenBy,
    holder: call.holder,
    holderOp: call.holderOp,
    stack,
    open: call.open,
    earlier: call.beforeAttach,
  }));
  /** @type {Run[]} */
  const runs = [];
  for (const { need, ...run } of thread.runs) {
    if (need && run.samples === 0) {
      waits.push({ ...run, reason: REASON_OF_NEED[need] });
    } else {
      runs.push({ ...run, reason: need ? REASON_OF_NEED[need] : "working" });
    }
  }
  return {
    ...thread,
    waits: waits.sort((first, second) => first.start - second.start),
    runs,
    unlisted: thread.unlisted.map((part) => ({ ...part, reason: reasonOf(part.reason, part.queue) })),
    deaths: thread.deaths.map((death) => ({ ...death, start: death.time, end: death.time })),
  };
}
