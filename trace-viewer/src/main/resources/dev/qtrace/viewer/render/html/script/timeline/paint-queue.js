/** @import {Scene} from "#page/timeline/scene.js" */
/** @import {Measure, Row} from "#page/timeline/rows.js" */
/** @import {Loss, Queue, Stretch} from "#page/types.js" */
import { count, percent, rate } from "#page/format.js";
import { eachWithin } from "#page/spans.js";

/** A capacity this many times the peak would flatten the chart, so the scale follows the peak instead. */
const FARTHEST_CAPACITY = 32;
/** Without a floor to the scale, a depth of 1 would look like a full queue. */
export const LOWEST_CEILING = 10;

/**
 * Depth against capacity. The solid area is the depth at the end of each stretch, the pale one the peak within it.
 *
 * @param {Scene} scene
 * @param {Row} row
 * @param {Queue} queue
 */
export function paintDepth(scene, row, queue) {
  const { capacity, maxDepth } = queue;
  if (capacity === 0 || maxDepth < 0) {
    paintThroughput(scene, row, queue);
    return;
  }
  const { context, palette } = scene;
  const toCapacity = capacity !== undefined && capacity <= Math.max(1, maxDepth) * FARTHEST_CAPACITY;
  const ceiling = Math.max(maxDepth, toCapacity ? capacity : LOWEST_CEILING);
  const top = row.top + 18;
  const bottom = row.top + row.height - 3;
  const isFull = (/** @type {Stretch} */ stretch) =>
    stretch.depth >= (capacity ?? Number.POSITIVE_INFINITY) || stretch.fullNanos > (stretch.end - stretch.start) / 2;

  context.fillStyle = palette.depth;
  context.globalAlpha = 0.25;
  paintBars(scene, queue, bottom, bottom - top, (stretch) => stretch.maxDepth / ceiling);
  context.globalAlpha = 0.8;
  paintBars(scene, queue, bottom, bottom - top, (stretch) => stretch.depth / ceiling);
  context.globalAlpha = 1;
  context.fillStyle = palette.full;
  paintBars(scene, queue, top + 4, 4, (stretch) => (isFull(stretch) ? 1 : 0));

  if (toCapacity) {
    const y = Math.round(bottom - ((bottom - top) * capacity) / ceiling) - 0.5;
    context.strokeStyle = palette.muted;
    context.setLineDash([4, 3]);
    context.stroke(new Path2D(`M0 ${y}H${scene.width}`));
    context.setLineDash([]);
  }
  const bound = capacity === undefined ? "" : ` of capacity ${count(capacity)}`;
  scene.caption(`depth, peak ${count(maxDepth)}${bound}`, 6, row.top + 8);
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
  paintBars(scene, queue, row.top + row.height - 3, row.height - 18, (stretch) => perNano(stretch) / peak);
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
  paintBars(scene, queue, row.top + row.height - 2, row.height - 4, (part) => value(part) / Math.max(floor, peak));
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
    scene.context.fillStyle = scene.hatch(loss.operations > 0 ? "critical" : "muted");
    scene.context.fillRect(left, row.top + 6, Math.max(1, Math.floor(scene.x(loss.end)) - left), row.height - 12);
  });
  scene.context.globalAlpha = 1;
}

/**
 * One bar for each stretch. Where several share a pixel, the tallest shows.
 *
 * @param {Scene} scene
 * @param {Queue} queue
 * @param {number} bottom
 * @param {number} height
 * @param {(stretch: Stretch) => number} share
 */
function paintBars(scene, queue, bottom, height, share) {
  const heights = new Uint8Array(Math.ceil(scene.width) + 1);
  eachWithin(queue.series, scene.from, scene.to, (stretch) => {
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
