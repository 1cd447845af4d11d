/** @import {Frame, PageData, Queue, Thread} from "#page/types.js" */
import { Clock } from "#page/clock.js";
import { frameParts } from "#page/format.js";

/** The share of the timeline that lies before the first queue. */
const LEAD_IN = 0.01;
const LEADING_QUEUES = 4;
const LEADING_QUEUES_IN_TROUBLE = 8;
/** Fewer elements than this are a cache being filled or a timer being set. */
const FEW_ELEMENTS = 10;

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
    const starts = [...data.queues.map((queue) => queue.since), ...data.findings.map((finding) => finding.start)];
    const first = d3.min(
      [...starts, ...data.threads.map((thread) => thread.waits.at(0)?.start)].filter((time) => time !== undefined),
    );
    const { span, attached, startedAt } = data.about;
    const leadIn = first === undefined || attached ? 0 : first - (span.end - first) * LEAD_IN;
    this.from = Math.max(span.start, Math.floor(leadIn));
    this.to = Math.max(span.end, this.from + 1000);
    this.traced = span.end - span.start;
    /** The clock of a fresh page. */
    this.clock = new Clock(startedAt, "utc");
    this.length = this.to - this.from;
    this.queues = new Map(data.queues.map((queue) => [queue.id, queue]));
    this.blockers = new Map(data.blockers.map((blocker) => [blocker.id, blocker]));
    this.threads = new Map(data.threads.map((thread) => [thread.id, thread]));
    this.pools = d3.group(data.threads, (thread) => thread.pool);
    this.problems = data.findings.filter((finding) => finding.severity !== "info");
    const named = this.problems.flatMap(({ queue, consequences, chain }) => [
      queue,
      ...chain.map((link) => link.awaited.id),
      ...consequences,
    ]);
    this.troubledQueues = new Set(data.queues.filter((queue) => named.includes(queue.id)));
    this.leadingQueues = leadingQueues(data, this.troubledQueues);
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
   * The queue or blocker that a thread waited for, or else what it did.
   *
   * @param {{queue: number, doing?: string}} bar
   */
  awaitedName({ queue, doing }) {
    return queue === 0 ? (doing ?? "") : this.queueName(queue);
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
 * @param {Set<Queue>} inTrouble
 */
function leadingQueues({ queues, flows }, inTrouble) {
  const active = queues.filter((queue) => !queue.idle);
  const named = new Set([...inTrouble].map(({ id }) => id));
  const troubled = [...inTrouble].slice(0, LEADING_QUEUES_IN_TROUBLE);
  const busyFlows = flows.filter((flow) => flow.count >= FEW_ELEMENTS);
  const pools = new Set(busyFlows.filter((flow) => named.has(flow.queue)).map((flow) => flow.pool));
  const near = new Set(busyFlows.filter((flow) => pools.has(flow.pool)).map((flow) => flow.queue));
  const others = active.filter((queue) =>
    troubled.length > 0
      ? near.has(queue.id) && !named.has(queue.id)
      : Math.max(queue.totals.enqueued, queue.totals.dequeued, queue.maxDepth) >= FEW_ELEMENTS,
  );
  const leading = [...troubled, ...others].slice(0, Math.max(LEADING_QUEUES, troubled.length));
  return new Set(leading.length > 0 ? leading : active.slice(0, LEADING_QUEUES));
}
