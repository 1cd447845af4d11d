/** @import {Trace} from "#page/trace.js" */
/** @import {Finding, Item, Link, Span} from "#page/types.js" */
import { frameParts, isIdle, lengthWords } from "#page/format.js";
import { spanOf } from "#page/items.js";
import { eachWithin } from "#page/spans.js";

/**
 * One box of a chain.
 *
 * @typedef {object} ChainNode
 * @property {string} look its CSS classes
 * @property {string} name
 * @property {string} [frame]
 * @property {string} [remark]
 * @property {string} heading says what the stack is
 * @property {number} stack
 * @property {Item} [item] where the timeline shows it
 */

/**
 * Who waits on what, from the victims to the root.
 *
 * @param {Trace} trace
 * @param {Finding} finding
 * @returns {ChainNode[]}
 */
export function nodesOfFinding(trace, finding) {
  const { kind, chain, culprit, support } = finding;
  const blamed = blamedLink(finding);
  const nodes = chain.flatMap((link) => {
    const item = longestCall(trace, link, finding);
    const more = { look: link === blamed ? "root" : "", remark: item && lengthRemark(item, finding), item };
    // Threads whose work is queued or refused have no place where they wait.
    const own = nodesOfLink(trace, link, link === blamed && !link.frame ? { ...more, frame: culprit.frame } : more);
    // Slow tasks do not wait for their queue: they come from it.
    return kind === "slowdown" && link === blamed && trace.queues.has(link.awaited.id) ? own.reverse() : own;
  });
  if (nodes.length === 0) {
    return nodes;
  }
  if (kind === "deadlock" || kind === "pool-starvation") {
    return [
      ...nodes,
      { ...nodes[0], look: "cycle", name: `↺ back to ${nodes[0].name}`, frame: undefined, remark: undefined },
    ];
  }
  if (!blamed && (culprit.threads.length > 0 || culprit.frame)) {
    const { names, frame, doing, stack, lead: heading } = culprit;
    const words = names
      ? { name: names, frame, remark: doing }
      : { name: frameParts(frame ?? "").brief, remark: "no thread was seen there" };
    const look = support.seen ? "root" : "root inferred";
    nodes.push({ look, ...words, heading, stack, item: culpritItem(trace, finding) });
  } else if (hasNoProvider(finding)) {
    const heading = "The trace does not show who would end this wait. It is at";
    nodes.push({
      look: "unknown",
      name: "?",
      remark: "provider not known",
      heading,
      stack: chain[chain.length - 1].stack,
    });
  }
  return nodes;
}

/**
 * A wait that could not be judged, with the time that the report gives for it.
 *
 * @param {Trace} trace
 * @param {Link} link
 */
export function nodesOfUnexplained(trace, link) {
  const item = longestCall(trace, link, { start: trace.from, end: trace.to });
  const call = item && callOf(item);
  const length = lengthWords({ start: 0, end: link.nanos, earlier: call?.earlier });
  const remark = trace.timed ? `${call ? "waited" : "seen there for"} ${length}` : undefined;
  return nodesOfLink(trace, link, { look: "", remark, item });
}

/**
 * The link whose own call is the culprit, as where no provider is known. The culprit is then no further node.
 *
 * @param {Finding} finding
 */
export function blamedLink(finding) {
  const { chain, culprit } = finding;
  const theirs = chain.filter((link) => culprit.threads.some((id) => link.threads.includes(id)));
  const waiting = theirs.findLast((link) => link.frame === culprit.frame || link.stack === culprit.stack);
  return waiting ?? (hasNoProvider(finding) ? theirs.at(-1) : undefined);
}

/**
 * The diagnosis gives no share to a chain that ends at nobody, nor to one that ends at the CPU.
 *
 * @param {Finding} finding
 */
function hasNoProvider({ kind, support }) {
  return support.share < 0 && kind !== "cpu-starved";
}

/**
 * @param {Trace} trace
 * @param {Link} link
 * @param {Pick<ChainNode, "look" | "frame" | "remark" | "item">} more
 * @returns {ChainNode[]}
 */
function nodesOfLink(trace, { threads, names, frame, stack, awaited }, more) {
  const queue = trace.queues.get(awaited.id);
  const used = frame ? "is waited for at" : "is called at";
  /** @type {ChainNode} */
  const resource = {
    look: queue?.inferred ? "awaited inferred" : "awaited",
    name: awaited.name,
    remark: awaited.kind,
    heading: `${awaited.name} ${awaited.stack ? "was made at" : stack ? used : "has no stack"}`,
    stack: awaited.stack || stack,
    item: queue ? { type: "queue", queue } : more.item,
  };
  const thread = trace.threads.get(threads[0]);
  const item = more.item ?? (thread && { type: "thread", thread });
  const heading = `${names} ${frame ? "waited" : `called ${awaited.name}`} at`;
  // A task that is still queued waits without a thread.
  return threads.length > 0 ? [{ frame, ...more, name: names, heading, stack, item }, resource] : [resource];
}

/**
 * The longest single wait of a link's threads for its resource, or else their longest call at its line. Other waits at
 * the resource may be idleness.
 *
 * @param {Trace} trace
 * @param {Link} link
 * @param {Span} span
 */
function longestCall(trace, link, span) {
  const calls = barsWithin(trace, link.threads, span).filter(callOf);
  const { id } = link.awaited;
  const owed = calls.filter(
    (item) => item.type === "wait" && id !== 0 && item.wait.queue === id && !isIdle(item.wait.reason),
  );
  return longest(owed.length > 0 ? owed : calls.filter((item) => isAt(trace, item, link)));
}

/**
 * One call that fills most of a finding is what the finding is about. Any other is the longest of many.
 *
 * @param {Item} item
 * @param {Span} finding
 */
function lengthRemark(item, finding) {
  const call = callOf(item);
  const [verb, noun] = item.type === "wait" ? ["waited", "wait"] : ["there for", "call"];
  const fills = call && call.end - call.start > (finding.end - finding.start) / 2;
  return call && `${fills ? verb : `longest ${noun}`} ${lengthWords(call)}`;
}

/**
 * Whether a bar has that stack, or that line as the application's innermost.
 *
 * @param {Trace} trace
 * @param {Item & {type: "wait" | "run"}} item
 * @param {{frame?: string, stack: number}} place
 */
function isAt(trace, item, { frame, stack }) {
  const own = item.type === "wait" ? item.wait.stack : item.run.stack;
  const line = trace.frames(own).find(({ application }) => application)?.text;
  return own !== 0 && (own === stack || (frame !== undefined && line === frame));
}

/**
 * The longest bar in which the culprit's threads were at the culprit's line, or else the first of those threads.
 *
 * @param {Trace} trace
 * @param {Finding} finding
 * @returns {Item | undefined}
 */
function culpritItem(trace, finding) {
  const { threads, stack } = finding.culprit;
  const thread = trace.threads.get(threads[0]);
  const death = thread?.deaths.find(({ stacks }) => stacks.includes(stack));
  const there = barsWithin(trace, threads, finding).filter((item) => isAt(trace, item, finding.culprit));
  return thread && death
    ? { type: "death", thread, death }
    : (longest(there) ?? (thread && { type: "thread", thread }));
}

/**
 * @param {Trace} trace
 * @param {number[]} ids
 * @param {Span} span
 */
function barsWithin(trace, ids, { start, end }) {
  /** @type {(Item & {type: "wait" | "run"})[]} */
  const bars = [];
  for (const thread of ids.flatMap((id) => trace.threads.get(id) ?? [])) {
    eachWithin(thread.waits, start, end, (wait) => bars.push({ type: "wait", thread, wait }));
    eachWithin(thread.runs, start, end, (run) => bars.push({ type: "run", thread, run }));
  }
  return bars;
}

/**
 * An item as one call. A run of samples is none: it may stand for many short ones.
 *
 * @param {Item} item
 */
function callOf(item) {
  if (item.type === "wait") {
    return item.wait;
  }
  return item.type === "run" && item.run.samples === 0 ? item.run : undefined;
}

/** @param {Item[]} items */
function longest(items) {
  return d3.greatest(items, (item) => {
    const span = spanOf(item);
    return span ? span.end - span.start : 0;
  });
}
