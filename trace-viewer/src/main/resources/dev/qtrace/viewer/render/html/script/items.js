/** @import {Trace} from "#page/trace.js" */
/** @import {Item, Queue, Span, Thread} from "#page/types.js" */

/**
 * The part of the data that an item points at, which also tells two items apart.
 *
 * @param {Item | undefined} item
 * @returns {Span | undefined}
 */
export function spanOf(item) {
  switch (item?.type) {
    case "wait":
      return item.wait;
    case "run":
      return item.run;
    case "unlisted":
      return item.unlisted;
    case "death":
      return item.death;
    case "queue":
      return item.stretch;
    case "latency":
      return item.latency;
    case "loss":
      return item.loss;
    case "pause":
      return item.pause;
    case "shortage":
      return item.shortage;
    default:
      return undefined;
  }
}

/**
 * All that a thread's lane draws, by start.
 *
 * @param {Thread} thread
 */
export function itemsOfThread(thread) {
  /** @type {Item[]} */
  const items = [
    ...thread.waits.map((wait) => /** @type {const} */ ({ type: "wait", thread, wait })),
    ...thread.runs.map((run) => /** @type {const} */ ({ type: "run", thread, run })),
    ...thread.unlisted.map((unlisted) => /** @type {const} */ ({ type: "unlisted", thread, unlisted })),
    ...thread.deaths.map((death) => /** @type {const} */ ({ type: "death", thread, death })),
  ];
  return d3.sort(items, (item) => spanOf(item)?.start);
}

/**
 * @param {Queue} queue
 * @returns {Item[]}
 */
export function latencyItems(queue) {
  return queue.latency.map((latency) => ({ type: "latency", queue, latency }));
}

/**
 * What concerns the whole JVM.
 *
 * @param {Trace} trace
 * @returns {Item[]}
 */
export function itemsOfJvm({ data }) {
  return [
    ...data.losses.map((loss) => /** @type {const} */ ({ type: "loss", loss })),
    ...data.pauses.map((pause) => /** @type {const} */ ({ type: "pause", pause })),
    ...data.shortages.map((shortage) => /** @type {const} */ ({ type: "shortage", shortage })),
  ];
}

/**
 * An item's name in the page's address: its type, the id of its thread or queue, and its times.
 *
 * @param {Item} item
 */
export function keyOf(item) {
  const owner = "thread" in item ? item.thread.id : "queue" in item ? item.queue.id : 0;
  const span = spanOf(item);
  return [item.type, owner, ...(span ? [span.start, span.end] : [])].join("_");
}

/**
 * @param {Trace} trace
 * @param {string} key
 */
export function itemOf(trace, key) {
  const owner = Number(key.split("_")[1]);
  const thread = trace.threads.get(owner);
  const queue = trace.queues.get(owner);
  /** @type {Item[][]} */
  const candidates = [
    thread ? [{ type: "thread", thread }, ...itemsOfThread(thread)] : [],
    queue ? [undefined, ...queue.series].map((stretch) => ({ type: "queue", queue, stretch })) : [],
    queue ? latencyItems(queue) : [],
    owner === 0 ? itemsOfJvm(trace) : [],
  ];
  return candidates.flat().find((item) => keyOf(item) === key);
}
