/** @import {Finding, Frame, PageData, Thread, Wait} from "#page/types.js" */
import { frameParts } from "#page/format.js";

/** The share of the timeline that lies before the first queue. */
const LEAD_IN = 0.01;
const LEADING_QUEUES = 4;
const LEADING_QUEUES_IN_TROUBLE = 8;
/** Fewer elements than this are a cache being filled or a timer being set, and make no rate. */
export const FEW_ELEMENTS = 10;

/** The page's data, with the look-ups that every part needs. */
export class Trace {
  /**
   * @param {PageData} data
   * @param {boolean} timed false for thread dumps, whose times only put things in order
   */
  constructor(data, timed = true) {
    this.data = data;
    this.timed = timed;
    /** The id of the section that shows the threads. */
    this.threadsSection = timed ? "timeline" : "groups";
    // The time before the first queue, such as the JVM's start, has nothing to show.
    const starts = [...data.queues.map((queue) => queue.since), ...data.findings.map((finding) => finding.from)];
    const first = d3.min(
      [...starts, ...data.threads.map((thread) => thread.waits.at(0)?.start)].filter((time) => time !== undefined),
    );
    this.from = Math.max(data.about.from, first === undefined ? 0 : first - (data.about.to - first) * LEAD_IN);
    this.to = Math.max(data.about.to, this.from + 1000);
    this.traced = data.about.to - data.about.from;
    this.length = this.to - this.from;
    this.queues = new Map(data.queues.map((queue) => [queue.id, queue]));
    this.blockers = new Map(data.blockers.map((blocker) => [blocker.id, blocker]));
    this.threads = new Map(data.threads.map((thread) => [thread.id, thread]));
    this.pools = d3.group(data.threads, (thread) => thread.pool);
    this.problems = data.findings.filter((finding) => finding.severity !== "info");
    this.leadingQueues = leadingQueues(data, this.problems);
  }

  /**
   * The time over which a queue's rates are averaged.
   *
   * @param {number} id
   */
  life(id) {
    return this.to - (this.queues.get(id)?.since ?? this.from);
  }

  /** @param {number} id */
  threadName(id) {
    return this.threads.get(id)?.name ?? `thread ${id}`;
  }

  /** @param {number} id */
  queueName(id) {
    return (this.queues.get(id) ?? this.blockers.get(id))?.name ?? `queue ${id}`;
  }

  /**
   * Outside a queue, the kind of blocker.
   *
   * @param {Wait} wait
   */
  reasonOf(wait) {
    return this.blockers.get(wait.queue)?.kind ?? wait.reason;
  }

  /**
   * A pool of one goes by its thread's name.
   *
   * @param {Thread[]} threads
   */
  poolName(threads) {
    return threads.length === 1 ? threads[0].name : threads[0].pool;
  }

  /**
   * @param {number | undefined} stack
   * @returns {Frame[]}
   */
  frames(stack) {
    return this.data.stacks[stack ?? 0].map((index) => this.data.frames[index]);
  }

  /**
   * The innermost frame of the application, or else the innermost of all.
   *
   * @param {number | undefined} stack
   */
  place(stack) {
    const frames = this.frames(stack);
    const frame = frames.find((candidate) => candidate.application) ?? frames.at(0);
    return frame && frameParts(frame.text);
  }
}

/**
 * The queues that are shown unasked: those in trouble and their busy neighbours, or else the busiest.
 *
 * @param {PageData} data
 * @param {Finding[]} problems
 */
function leadingQueues({ queues, flows }, problems) {
  const active = queues.filter((queue) => !queue.idle);
  const named = new Set(problems.flatMap((problem) => [problem.queue, ...problem.consequences]));
  const troubled = active.filter((queue) => named.has(queue.id)).slice(0, LEADING_QUEUES_IN_TROUBLE);
  const busyFlows = flows.filter((flow) => flow.count >= FEW_ELEMENTS);
  const pools = new Set(busyFlows.filter((flow) => named.has(flow.queue)).map((flow) => flow.pool));
  const near = new Set(busyFlows.filter((flow) => pools.has(flow.pool)).map((flow) => flow.queue));
  const others = active.filter((queue) =>
    troubled.length > 0
      ? near.has(queue.id) && !named.has(queue.id)
      : Math.max(queue.enqueued, queue.dequeued, queue.maxDepth) >= FEW_ELEMENTS,
  );
  const leading = [...troubled, ...others].slice(0, Math.max(LEADING_QUEUES, troubled.length));
  return new Set(leading.length > 0 ? leading : active.slice(0, LEADING_QUEUES));
}
