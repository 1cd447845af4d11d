/** @import {Trace} from "#page/trace.js" */
/** @import {Queue, Thread} from "#page/types.js" */
/** @import {State} from "#page/view.js" */
import { find } from "#page/search.js";

/**
 * The queue filter leaves what a thread did outside queues, which has a `doing`.
 *
 * @param {State} state
 * @param {{queue: number, reason: string, doing?: string}} bar
 */
export function showsBar({ hidden, onlyQueue }, bar) {
  const chosen = onlyQueue === 0 || bar.queue === onlyQueue || bar.doing !== undefined;
  return chosen && (hidden.size === 0 || !hidden.has(bar.reason));
}

/**
 * The queues that pass the queue filter and the search.
 *
 * @param {Trace} trace
 * @param {State} state
 * @returns {Queue[]}
 */
export function matchingQueues(trace, { search, onlyQueue }) {
  return trace.data.queues.filter(
    ({ id }) => (onlyQueue === 0 || id === onlyQueue) && (search.trim() === "" || find(trace, search).queues.has(id)),
  );
}

/**
 * The threads that pass the queue filter and the search.
 *
 * @param {Trace} trace
 * @param {State} state
 * @returns {Thread[]}
 */
export function matchingThreads(trace, { search, onlyQueue }) {
  return trace.data.threads.filter(
    ({ id, queues }) =>
      (onlyQueue === 0 || queues.includes(onlyQueue)) && (search.trim() === "" || find(trace, search).threads.has(id)),
  );
}
