/** @import {Trace} from "#page/trace.js" */
/** @import {Item, Queue, Thread} from "#page/types.js" */
/** @import {State} from "#page/view.js" */
import { matchingQueues, matchingThreads } from "#page/filter.js";
import { counted } from "#page/format.js";
import { threadsIn } from "#page/search.js";

/**
 * @typedef {"lock" | "cas" | "refused" | "polls"} Measure
 * @typedef {{type: "depth", queue: Queue}
 *   | {type: "strip", queue: Queue, measure: Measure}
 *   | {type: "latency", queue: Queue}
 *   | {type: "pool", key: string, open: boolean, threads: Thread[]}
 *   | {type: "thread", thread: Thread, nested: boolean}
 *   | {type: "fold", key: string, open: boolean, text: string}
 *   | {type: "message", text: string}
 *   | {type: "loss" | "pause" | "shortage"}} Content
 * @typedef {Content & {top: number, height: number}} Row
 */

const HEIGHTS = {
  depth: 64,
  strip: 18,
  pool: 26,
  thread: 22,
  fold: 26,
  message: 44,
  latency: 44,
  loss: 18,
  pause: 18,
  shortage: 18,
};

const LARGEST_UNFOLDED_POOL = 8;
/** Every locked queue has some waits for its lock. They get a strip if at some time they reach this share of it. */
const LEAST_LOCK_SHARE = 0.1;
const LEAST_CAS_SHARE = 0.02;
/** Timed polls come back empty now and then. One in each millisecond is a loop. */
const LEAST_POLLS_PER_NANO = 1e-6;

/**
 * The rows of the timeline from top to bottom: queues, then threads by pool, with what is idle folded away.
 *
 * @param {Trace} trace
 * @param {State} state
 * @returns {Row[]}
 */
export function layOutRows(trace, state) {
  const filtered = state.search.trim() !== "" || state.onlyQueue !== 0;
  const queues = matchingQueues(trace, state);
  const threads = matchingThreads(trace, state);
  const { finding } = state;
  const named = new Set(finding ? threadsIn(finding) : []);
  const idleQueue = (/** @type {Queue} */ queue) => !filtered && queue.idle && queue.id !== finding?.queue;
  const idleThread = (/** @type {Thread} */ thread) => !filtered && thread.idle && !named.has(thread.id);
  const activeQueues = queues.filter((queue) => !idleQueue(queue));
  const leads = (/** @type {Queue} */ queue) =>
    filtered || trace.leadingQueues.has(queue) || queue.id === finding?.queue;
  const selectedQueue = state.selected && "queue" in state.selected ? state.selected.queue : undefined;
  const selectedThread = state.selected && "thread" in state.selected ? state.selected.thread : undefined;

  /**
   * @template {Queue | Thread} Member
   * @param {string} noun
   * @param {Member[]} members
   * @param {Member | undefined} selected is shown even while the rest is folded
   * @param {(members: Member[]) => Content[]} rowsOf
   * @returns {Content[]}
   */
  const fold = (noun, members, selected, rowsOf) => {
    const open = state.unfolded.get(noun) ?? false;
    const shown = members.filter((member) => open || member === selected);
    const text = counted(members.length, noun);
    return members.length === 0 ? [] : [{ type: "fold", key: noun, open, text }, ...rowsOf(shown)];
  };
  const ofQueues = (/** @type {Queue[]} */ some) => some.flatMap((queue) => queueRows(queue));
  const ofThreads = (/** @type {Thread[]} */ some) => poolRows(state, some, selectedThread);

  /** @type {Content[]} */
  const contents = [
    ...ofQueues(activeQueues.filter(leads)),
    ...fold(
      "more queue",
      activeQueues.filter((queue) => !leads(queue)),
      selectedQueue,
      ofQueues,
    ),
    ...ofThreads(threads.filter((thread) => !idleThread(thread))),
    ...fold("idle queue", queues.filter(idleQueue), selectedQueue, ofQueues),
    ...fold("idle thread", threads.filter(idleThread), selectedThread, ofThreads),
  ];
  if (contents.length === 0) {
    contents.push({ type: "message", text: filtered ? "Nothing matches." : "No queue was used." });
  } else {
    const { losses, pauses, shortages } = trace.data;
    const ofJvm = /** @type {const} */ ([
      ["loss", losses],
      ["pause", pauses],
      ["shortage", shortages],
    ]);
    contents.unshift(...ofJvm.filter(([, spans]) => spans.length > 0).map(([type]) => ({ type })));
  }
  let top = 0;
  return contents.map((content) => {
    const row = { ...content, top, height: HEIGHTS[content.type] };
    top += row.height;
    return row;
  });
}

/**
 * Whether the highlighted finding is about this row.
 *
 * @param {State} state
 * @param {Row} row
 */
export function isHighlighted(state, row) {
  const { finding } = state;
  if (!finding) {
    return false;
  }
  if ("queue" in row) {
    return row.queue.id === finding.queue;
  }
  const named = threadsIn(finding);
  return threadsOf(row).some(({ id }) => named.includes(id));
}

/**
 * The row that draws an item.
 *
 * @param {Row[]} rows
 * @param {Item} item
 */
export function rowOf(rows, item) {
  return rows.find((row) => {
    if ("queue" in item) {
      return row.type === (item.type === "queue" ? "depth" : "latency") && "queue" in row && row.queue === item.queue;
    }
    return "thread" in item ? row.type === "thread" && row.thread === item.thread : row.type === item.type;
  });
}

/**
 * The threads that a row draws.
 *
 * @param {Row} row
 */
export function threadsOf(row) {
  if (row.type === "pool") {
    return row.threads;
  }
  return row.type === "thread" ? [row.thread] : [];
}

/** @param {Queue} queue */
function queueRows(queue) {
  /** @type {Content[]} */
  const rows = [{ type: "depth", queue }];
  if (queue.series.some(({ start, end, lockNanos }) => lockNanos > (end - start) * LEAST_LOCK_SHARE)) {
    rows.push({ type: "strip", queue, measure: "lock" });
  }
  if (queue.series.some(({ casAttempts, casFailures }) => casFailures > casAttempts * LEAST_CAS_SHARE)) {
    rows.push({ type: "strip", queue, measure: "cas" });
  }
  if (queue.totals.failedOffers > 0) {
    rows.push({ type: "strip", queue, measure: "refused" });
  }
  if (queue.series.some(({ start, end, emptyPolls }) => emptyPolls > (end - start) * LEAST_POLLS_PER_NANO)) {
    rows.push({ type: "strip", queue, measure: "polls" });
  }
  if (queue.latency.length > 0) {
    rows.push({ type: "latency", queue });
  }
  return rows;
}

/**
 * @param {State} state
 * @param {Thread[]} threads
 * @param {Thread | undefined} selected
 */
function poolRows(state, threads, selected) {
  return d3
    .groups(threads, (thread) => thread.pool)
    .flatMap(
      /** @returns {Content[]} */
      ([pool, ranked]) => {
        const members = d3.sort(ranked, (thread) => thread.id);
        if (members.length === 1) {
          return [{ type: "thread", thread: members[0], nested: false }];
        }
        const key = `pool ${members[0].idle} ${pool}`;
        const open = state.unfolded.get(key) ?? members.length <= LARGEST_UNFOLDED_POOL;
        const blamed = members
          .filter(({ id }) => state.finding?.culprit.threads.includes(id))
          .slice(0, LARGEST_UNFOLDED_POOL);
        const shown = members.filter((thread) => open || thread === selected || blamed.includes(thread));
        return [
          { type: "pool", key, open, threads: members },
          ...shown.map((thread) => /** @type {Content} */ ({ type: "thread", thread, nested: true })),
        ];
      },
    );
}
