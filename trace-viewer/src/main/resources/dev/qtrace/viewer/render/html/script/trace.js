/** @import {Frame, PageData, Thread} from "#page/types.js" */
import { frameParts } from "#page/format.js";

/** The share of the timeline that lies before the first queue. */
const LEAD_IN = 0.01;

/** The page's data, with the look-ups that every part needs. */
export class Trace {
  /** @param {PageData} data */
  constructor(data) {
    this.data = data;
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
    this.threads = new Map(data.threads.map((thread) => [thread.id, thread]));
    this.pools = d3.group(data.threads, (thread) => thread.pool);
    this.problems = data.findings.filter((finding) => finding.severity !== "info");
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
    return this.queues.get(id)?.name ?? `queue ${id}`;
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
