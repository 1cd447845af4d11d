/** @import {Trace} from "#page/trace.js" */
/** @import {Finding, Flow, Queue} from "#page/types.js" */
import { blamedLink } from "#page/chain-nodes.js";
import { perSecond } from "#page/format.js";
import { threadsIn } from "#page/search.js";

/**
 * A node's key is `pool NAME`, `queue ID`, or `awaited INDEX` for a link of the first finding's chain.
 *
 * @typedef {object} Edge
 * @property {string} source
 * @property {string} target
 * @property {string[]} lines two if elements go both ways
 * @property {number} rate 0 where nothing moves
 */

const POOLS_FOR_EACH_SIDE = 4;
/** A pool that moves less of a queue's elements is left out, unless a finding names it. */
const LEAST_SHARE = 0.05;

/**
 * The flows into and out of some queues, and the way from there to the first finding's culprit.
 *
 * @param {Trace} trace
 * @param {Queue[]} queues
 */
export function edgesOf(trace, queues) {
  const flows = trace.data.flows.filter((flow) => trace.pools.has(flow.pool));
  const named = new Set(poolsOf(trace, trace.problems.flatMap(threadsIn)));
  let leftOut = 0;
  const edges = queues.flatMap((queue) => {
    const own = flows.filter((flow) => flow.queue === queue.id);
    const sides = d3.groups(own, (flow) => flow.producer).map(([, side]) => side);
    const kept = sides.flatMap((side) => {
      const total = d3.sum(side, (flow) => flow.count);
      const matters = (/** @type {Flow} */ flow) =>
        flow.count > total * LEAST_SHARE || (trace.troubledQueues.has(queue) && named.has(flow.pool));
      const drawn = side.some(matters) ? side.filter(matters).slice(0, POOLS_FOR_EACH_SIDE) : side.slice(0, 1);
      return drawn.map((flow) => ({ ...flow, share: total > 0 ? flow.count / total : 1 / drawn.length }));
    });
    leftOut += own.length - kept.length;
    return d3.groups(kept, (flow) => flow.pool).map(([, both]) => flowEdge(queue, both));
  });
  const finding = trace.problems.at(0);
  return { edges: finding ? [...edges, ...chainEdges(trace, finding, edges)] : edges, leftOut };
}

/**
 * A queue's rate is the diagnosis's. Where several pools share a side, each one's part of it is an estimate.
 *
 * @param {Queue} queue
 * @param {(Flow & {share: number})[]} both one pool's flow, or two if it puts and takes
 * @returns {Edge}
 */
function flowEdge({ id, inWindow }, both) {
  const ends = [`pool ${both[0].pool}`, `queue ${id}`];
  const [source, target] = both.every((flow) => flow.producer) ? ends : ends.reverse();
  const rates = both.map(({ producer, share }) => (inWindow?.[producer ? "in" : "out"] ?? 0) * share);
  const lines = both.map(({ producer, share }, index) => {
    const rate = inWindow ? `${share < 0.99 && rates[index] > 0 ? "≈" : ""}${perSecond(rates[index])}` : "?";
    return both.length === 1 ? rate : `${rate} ${producer ? "in" : "out"}`;
  });
  return { source, target, lines, rate: Math.max(...rates) };
}

/**
 * Locks, futures and the like move no elements, and neither does a culprit that only searches a queue.
 *
 * @param {Trace} trace
 * @param {Finding} finding
 * @param {Edge[]} flows
 * @returns {Edge[]}
 */
function chainEdges(trace, finding, flows) {
  const { chain, culprit } = finding;
  const isDrawn = (/** @type {string} */ key) => flows.some(({ source, target }) => key === source || key === target);
  const keysOf = (/** @type {number[]} */ threads) =>
    poolsOf(trace, threads)
      .slice(0, POOLS_FOR_EACH_SIDE)
      .map((pool) => `pool ${pool}`);
  return chain.flatMap((link, index) => {
    const providers = chain[index + 1]?.threads ?? (blamedLink(finding) ? [] : culprit.threads);
    const queue = `queue ${link.awaited.id}`;
    const awaited = isDrawn(queue) ? queue : `awaited ${index}`;
    const lacks = (/** @type {string} */ pool) =>
      !flows.some(({ source, target }) => [source, target].includes(pool) && [source, target].includes(awaited));
    return [
      ...keysOf(link.threads)
        .filter(lacks)
        .map((pool) => ({ source: pool, target: awaited, lines: ["waits"], rate: 0 })),
      ...keysOf(providers)
        .filter(lacks)
        .map((pool) => ({ source: awaited, target: pool, lines: ["due to"], rate: 0 })),
    ];
  });
}

/**
 * @param {Trace} trace
 * @param {number[]} threads
 */
function poolsOf(trace, threads) {
  return [...new Set(threads.flatMap((id) => trace.threads.get(id)?.pool ?? []))];
}

/**
 * Splits the edges into pipelines that share no node, so that small ones can stand side by side.
 *
 * @param {Edge[]} edges
 */
export function connectedParts(edges) {
  const parts = [];
  const left = new Set(edges);
  for (const first of left) {
    const part = [first];
    left.delete(first);
    for (const { source, target } of part) {
      for (const edge of left) {
        if ([source, target].some((key) => key === edge.source || key === edge.target)) {
          part.push(edge);
          left.delete(edge);
        }
      }
    }
    parts.push(part);
  }
  return parts;
}
