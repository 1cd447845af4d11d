/** @import {Trace} from "#page/trace.js" */
/** @import {Finding, Link, Queue, Thread} from "#page/types.js" */
import { frameParts, kindWords } from "#page/format.js";

/** @typedef {{queues: Set<number>, threads: Set<number>}} Found */

/** @type {{search: string, found: Found} | undefined} */
let latest;

/**
 * The queues and threads that a text names. The page also prints names that are no lane's own, such as `parser-1..4`,
 * or a line that only the bytecode shows. Those find what they were printed about, if no lane has the text itself.
 *
 * @param {Trace} trace
 * @param {string} search
 */
export function find(trace, search) {
  if (latest?.search !== search) {
    const matcher = new Matcher(trace, search);
    let found = inLanes(trace, matcher);
    for (const lookFurther of [inChainsAndCards, inSentences]) {
      found = isEmpty(found) ? lookFurther(trace, matcher) : found;
    }
    latest = { search, found };
  }
  return latest.found;
}

/** Looks for one text, in any case, and in a frame in each form in which the page prints one. */
export class Matcher {
  #wanted;
  #stacks;

  /**
   * @param {Trace} trace
   * @param {string} search
   */
  constructor({ data }, search) {
    this.#wanted = search
      .trim()
      .replace(/^"(.+)"$/, "$1")
      .toLowerCase();
    const frames = data.frames.map((frame) => this.inFrame(frame.text));
    this.#stacks = data.stacks.map((stack) => stack.some((frame) => frames[frame]));
  }

  /** @param {...(string | undefined)} texts */
  inText(...texts) {
    return texts.some((text) => text?.toLowerCase().includes(this.#wanted));
  }

  /** @param {string | undefined} frame */
  inFrame(frame) {
    return frame !== undefined && this.inText(frame, frameParts(frame).brief);
  }

  /** @param {number} stack */
  inStack(stack) {
    return this.#stacks[stack];
  }
}

/**
 * @param {Trace} trace
 * @param {Matcher} matcher
 * @returns {Found}
 */
function inLanes(trace, matcher) {
  const { queues, blockers, threads } = trace.data;
  const named = queues.filter((queue) => matcher.inText(queue.name, queue.className, queue.createdAt));
  const resources = new Set([...named, ...blockers.filter(({ name }) => matcher.inText(name))].map(({ id }) => id));
  const has = (/** @type {{stack: number, queue: number, doing?: string}} */ { stack, queue, doing }) =>
    matcher.inStack(stack) || resources.has(queue) || matcher.inText(doing);
  return idsOf(
    named,
    threads.filter(
      (thread) =>
        matcher.inText(thread.name, thread.pool) ||
        thread.queues.some((id) => resources.has(id)) ||
        thread.waits.some(has) ||
        thread.runs.some(has) ||
        thread.deaths.some(
          (death) => matcher.inText(death.exception) || death.stacks.some((at) => matcher.inStack(at)),
        ),
    ),
  );
}

/**
 * @param {Trace} trace
 * @param {Matcher} matcher
 * @returns {Found}
 */
function inChainsAndCards({ data }, matcher) {
  const places = (/** @type {Queue} */ queue) => [...queue.profile, ...queue.latency.flatMap(({ parts }) => parts)];
  const queues = data.queues.filter(
    (queue) =>
      queue.sites.some((site) => matcher.inStack(site.stack)) ||
      places(queue).some((place) => matcher.inFrame(place.frame) || matcher.inStack(place.stack)),
  );
  const threads = threadsOfNodes(data.findings, data.unexplained, matcher);
  return idsOf(
    queues,
    data.threads.filter(({ id }) => threads.has(id)),
  );
}

/**
 * The threads of those nodes of the chains that have the text.
 *
 * @param {Finding[]} findings
 * @param {Link[]} unexplained
 * @param {Matcher} matcher
 */
export function threadsOfNodes(findings, unexplained, matcher) {
  const nodes = [...findings.flatMap(({ chain, culprit }) => [...chain, culprit]), ...unexplained];
  const matching = nodes.filter(
    (node) =>
      matcher.inText(node.names, "awaited" in node ? node.awaited.name : node.doing) ||
      matcher.inFrame(node.frame) ||
      matcher.inStack(node.stack),
  );
  return new Set(matching.flatMap((node) => node.threads));
}

/**
 * @param {Trace} trace
 * @param {Matcher} matcher
 * @returns {Found}
 */
function inSentences({ data }, matcher) {
  const findings = findingsWith(data.findings, matcher);
  const queues = new Set(findings.flatMap((finding) => [finding.queue, ...finding.consequences]));
  const threads = new Set(findings.flatMap(threadsIn));
  const found = idsOf(
    data.queues.filter(({ id }) => queues.has(id)),
    data.threads.filter(({ id }) => threads.has(id)),
  );
  // A finding with no lane of its own, such as one about the collector, is about them all.
  return findings.length > 0 && isEmpty(found) ? idsOf(data.queues, data.threads) : found;
}

/** @param {Found} found */
function isEmpty({ queues, threads }) {
  return queues.size + threads.size === 0;
}

/**
 * @param {Finding[]} findings
 * @param {Matcher} matcher
 */
export function findingsWith(findings, matcher) {
  return findings.filter(
    ({ kind, title, summary, culprit, evidence, advice, chain }) =>
      matcher.inText(kindWords(kind), title, summary, culprit.lead, ...evidence, advice) ||
      chain.some((link) => matcher.inText(link.names, link.awaited.name)) ||
      matcher.inFrame(culprit.frame) ||
      matcher.inStack(culprit.stack),
  );
}

/**
 * Every thread that a finding names.
 *
 * @param {Finding} finding
 */
export function threadsIn({ culprit, affected, chain }) {
  return [...culprit.threads, ...affected, ...chain.flatMap((link) => link.threads)];
}

/**
 * @param {Queue[]} queues
 * @param {Thread[]} threads
 */
function idsOf(queues, threads) {
  return { queues: new Set(queues.map(({ id }) => id)), threads: new Set(threads.map(({ id }) => id)) };
}
