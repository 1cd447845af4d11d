/** @import {Trace} from "#page/trace.js" */
/** @import {Queue, Thread, Wait} from "#page/types.js" */
/** @import {State} from "#page/view.js" */

/** @type {WeakMap<Thread, number[]>} */
const stacksOfThreads = new WeakMap();

/**
 * @param {State} state
 * @param {Pick<Wait, "queue" | "reason">} wait
 */
export function showsWait({ hidden, onlyQueue }, wait) {
  const chosen = onlyQueue === 0 || wait.queue === onlyQueue || wait.reason === "blocker";
  return chosen && (hidden.size === 0 || !hidden.has(wait.reason));
}

/**
 * The queues that pass the queue filter and have the search text in their name, class or creation site.
 *
 * @param {Trace} trace
 * @param {State} state
 * @returns {Queue[]}
 */
export function matchingQueues(trace, { search, onlyQueue }) {
  const found = finder(search);
  return trace.data.queues.filter(
    (queue) =>
      (onlyQueue === 0 || queue.id === onlyQueue) && [queue.name, queue.className, queue.createdAt ?? ""].some(found),
  );
}

/**
 * The threads that pass the queue filter and have the search text in their name, a queue's name or a stack.
 *
 * @param {Trace} trace
 * @param {State} state
 * @returns {Thread[]}
 */
export function matchingThreads(trace, { search, onlyQueue }) {
  const threads = trace.data.threads.filter((thread) => onlyQueue === 0 || thread.queues.includes(onlyQueue));
  if (search.trim() === "") {
    return threads;
  }
  const found = finder(search);
  const framesFound = trace.data.frames.map((frame) => found(frame.text));
  const stacksFound = trace.data.stacks.map((stack) => stack.some((frame) => framesFound[frame]));
  return threads.filter(
    (thread) =>
      found(thread.name) ||
      thread.queues.some((id) => found(trace.queueName(id))) ||
      stacksOf(thread).some((stack) => stacksFound[stack]),
  );
}

/** @param {string} search */
function finder(search) {
  const wanted = search.trim().toLowerCase();
  return (/** @type {string} */ text) => text.toLowerCase().includes(wanted);
}

/** @param {Thread} thread */
function stacksOf(thread) {
  const stacks = stacksOfThreads.get(thread) ?? [
    ...new Set([...thread.waits, ...thread.runs].map((part) => part.stack ?? 0)),
    ...thread.deaths.flatMap((death) => death.stacks),
  ];
  stacksOfThreads.set(thread, stacks);
  return stacks;
}
