/** @import {Scene} from "#page/timeline/scene.js" */
/** @import {Measure, Row} from "#page/timeline/rows.js" */
/** @import {Latency, Loss, Queue, Span, Stretch} from "#page/types.js" */
import { count, duration, percent, rate } from "#page/format.js";
import { eachWithin } from "#page/spans.js";

/** A capacity this many times the peak would flatten the chart, so the scale follows the peak instead. */
const FARTHEST_CAPACITY = 32;
/** Without a floor to the scale, a depth of 1 would look like a full queue. */
export const LOWEST_CEILING = 10;
/** Nanoseconds. Likewise, so that a millisecond is no spike. */
const LOWEST_LATENCY_CEILING = 20e6;

/**
 * Depth against capacity. The solid area is the depth at the end of each stretch, the pale one the peak within it.
 *
 * @param {Scene} scene
 * @param {Row} row
 * @param {Queue} queue
 */
export function paintDepth(scene, row, queue) {
  const { capacity, maxDepth } = queue;
  paintUnknown(scene, row, queue);
  if (capacity === 0 || maxDepth < 0) {
    paintThroughput(scene, row, queue);
    return;
  }
  const { context, palette } = scene;
  const toCapacity = capacity !== undefined && capacity <= Math.max(1, maxDepth) * FARTHEST_CAPACITY;
  const ceiling = Math.max(maxDepth, toCapacity ? capacity : LOWEST_CEILING);
  const top = row.top + 18;
  const bottom = row.top + row.height - 3;
  const lends = queue.need === "LEASE";
  // A pool of resources is in trouble when it is empty, and well when it is full.
  const isAtItsLimit = (/** @type {Stretch} */ { start, end, depth, fullNanos, emptyNanos }) =>
    (lends ? emptyNanos : fullNanos) > (end - start) / 2 || (!lends && depth >= (capacity ?? Number.POSITIVE_INFINITY));

  context.fillStyle = palette.depth;
  context.globalAlpha = 0.25;
  paintBars(scene, queue.series, bottom, bottom - top, (stretch) => stretch.maxDepth / ceiling);
  context.globalAlpha = 0.8;
  paintBars(scene, queue.series, bottom, bottom - top, (stretch) => stretch.depth / ceiling);
  context.globalAlpha = 1;
  context.fillStyle = lends ? palette.lease : palette.full;
  paintBars(scene, queue.series, lends ? bottom : top + 4, 4, (stretch) => (isAtItsLimit(stretch) ? 1 : 0));

  if (toCapacity) {
    const y = Math.round(bottom - ((bottom - top) * capacity) / ceiling) - 0.5;
    context.strokeStyle = palette.muted;
    context.setLineDash([4, 3]);
    context.stroke(new Path2D(`M0 ${y}H${scene.width}`));
    context.setLineDash([]);
  }
  const bound = capacity === undefined ? "" : ` of capacity ${count(capacity)}`;
  scene.caption(`${lends ? "free" : "depth"}, peak ${count(maxDepth)}${bound}`, 6, row.top + 8);
}

/**
 * Hatches the time before the agent found a queue, and any other for which it has no depth though it usually does.
 *
 * @param {Scene} scene
 * @param {Row} row
 * @param {Queue} queue
 */
function paintUnknown(scene, row, queue) {
  const hasDepth = queue.capacity !== 0 && queue.maxDepth >= 0;
  const { context } = scene;
  context.fillStyle = scene.hatch("muted");
  context.globalAlpha = 0.45;
  const isUnknown = (/** @type {Stretch} */ { depth, unseen }) =>
    unseen || (depth < 0 && (hasDepth || !queue.overLife));
  paintBars(scene, queue.series, row.top + row.height - 3, row.height - 21, (stretch) => (isUnknown(stretch) ? 1 : 0));
  context.globalAlpha = 1;
  const first = queue.series.at(0);
  if (first?.unseen) {
    scene.label(() => ["not known yet", "unknown"], scene.x(first.start), scene.x(first.end), row.top + 40, "text");
  }
}

/**
 * A pool's latency: the slowest task of each period, and the median. The scale is that of what is in view.
 *
 * @param {Scene} scene
 * @param {Row} row
 * @param {Queue} pool
 */
export function paintLatency(scene, row, pool) {
  const slowest = (/** @type {Latency} */ bar) => bar.slowest.queuedNanos + bar.slowest.duration;
  let peak = 0;
  eachWithin(pool.latency, scene.from, scene.to, (bar) => {
    peak = Math.max(peak, slowest(bar));
  });
  const ceiling = Math.max(peak, LOWEST_LATENCY_CEILING);
  const bottom = row.top + row.height - 3;
  scene.context.fillStyle = scene.palette.latency;
  scene.context.globalAlpha = 0.4;
  paintBars(scene, pool.latency, bottom, row.height - 17, (bar) => slowest(bar) / ceiling);
  scene.context.globalAlpha = 1;
  paintBars(scene, pool.latency, bottom, row.height - 17, (bar) => bar.median / ceiling);
  const usual = pool.taskLatency ? `usually ${duration(pool.taskLatency.p50)}` : "";
  scene.caption(peak > 0 ? `${usual}, slowest in view ${duration(peak)}` : usual, 6, row.top + 7);
}

/**
 * A queue without a depth shows what passes through it.
 *
 * @param {Scene} scene
 * @param {Row} row
 * @param {Queue} queue
 */
function paintThroughput(scene, row, queue) {
  const perNano = (/** @type {Stretch} */ stretch) => stretch.dequeued / Math.max(1, stretch.end - stretch.start);
  const peak = d3.max(queue.series, perNano) ?? 0;
  scene.context.fillStyle = scene.palette.muted;
  scene.context.globalAlpha = 0.35;
  paintBars(scene, queue.series, row.top + row.height - 3, row.height - 18, (stretch) => perNano(stretch) / peak);
  const kind = queue.capacity === 0 ? "a hand-off has no depth" : "depth unknown";
  scene.caption(peak > 0 ? `${kind}; elements out, peak ${rate(peak, 1)}` : kind, 6, row.top + 8);
}

/**
 * Contention under a queue's depth. The scales have a floor, so that a trifle looks like one.
 *
 * @param {Scene} scene
 * @param {Row} row
 * @param {Queue} queue
 * @param {Measure} measure
 */
export function paintStrip(scene, row, queue, measure) {
  const length = (/** @type {Stretch} */ stretch) => Math.max(1, stretch.end - stretch.start);
  /** @type {Record<typeof measure, [string, (stretch: Stretch) => number, number, (peak: number) => string]>} */
  const measures = {
    lock: [
      scene.palette.lock,
      (part) => part.lockNanos / length(part),
      1,
      (peak) => `${Number(peak.toPrecision(2))} waiting`,
    ],
    cas: [scene.palette.cas, (part) => part.casFailures / Math.max(1, part.casAttempts), 0.25, percent],
    polls: [scene.palette.empty, (part) => part.emptyPolls / length(part), 0, (peak) => rate(peak, 1)],
    refused: [scene.palette.critical, (part) => part.failedOffers / length(part), 0, (peak) => rate(peak, 1)],
  };
  const [colour, value, floor, words] = measures[measure];
  const peak = d3.max(queue.series, value) ?? 0;
  scene.context.fillStyle = colour;
  paintBars(
    scene,
    queue.series,
    row.top + row.height - 2,
    row.height - 4,
    (part) => value(part) / Math.max(floor, peak),
  );
  scene.caption(`peak ${words(peak)}`, 6, row.top + row.height / 2);
}

/**
 * @param {Scene} scene
 * @param {Loss[]} losses
 * @param {Row} row
 */
export function paintLosses(scene, losses, row) {
  eachWithin(losses, scene.from, scene.to, (loss) => {
    const left = Math.floor(scene.x(loss.start));
    scene.context.globalAlpha = 0.6;
    scene.context.fillStyle = scene.hatch(loss.cost.lostOperations > 0 ? "critical" : "muted");
    scene.context.fillRect(left, row.top + 4, Math.max(1, Math.floor(scene.x(loss.end)) - left), row.height - 8);
  });
  scene.context.globalAlpha = 1;
}

/**
 * One bar for each stretch. Where several share a pixel, the tallest shows.
 *
 * @template {Span} Bar
 * @param {Scene} scene
 * @param {Bar[]} bars
 * @param {number} bottom
 * @param {number} height
 * @param {(bar: Bar) => number} share
 */
function paintBars(scene, bars, bottom, height, share) {
  const heights = new Uint8Array(Math.ceil(scene.width) + 1);
  eachWithin(bars, scene.from, scene.to, (stretch) => {
    const value = share(stretch);
    if (value > 0) {
      const tall = Math.max(1, Math.round(Math.min(1, value) * height));
      const left = Math.max(0, Math.round(scene.x(stretch.start)));
      const right = Math.min(heights.length - 1, Math.max(left + 1, Math.round(scene.x(stretch.end))));
      for (let x = left; x < right; x++) {
        heights[x] = Math.max(heights[x], tall);
      }
    }
  });
  let start = 0;
  for (let x = 1; x < heights.length; x++) {
    if (heights[x] !== heights[start]) {
      scene.context.fillRect(start, bottom - heights[start], x - start, heights[start]);
      start = x;
    }
  }
}
