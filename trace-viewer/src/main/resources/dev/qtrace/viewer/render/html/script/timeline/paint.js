/** @import {Row} from "#page/timeline/rows.js" */
/** @import {Scene} from "#page/timeline/scene.js" */
/** @import {Item} from "#page/types.js" */

import { spanOf } from "#page/items.js";
import { paintArrows } from "#page/timeline/paint-arrows.js";
import { paintBands, paintJvmRow } from "#page/timeline/paint-jvm.js";
import { paintDepth, paintLatency, paintLosses, paintStrip } from "#page/timeline/paint-queue.js";
import { LANE_PADDING, paintLane, paintPool } from "#page/timeline/paint-thread.js";
import { isHighlighted, rowOf } from "#page/timeline/rows.js";

/**
 * Paints the rows between two heights.
 *
 * @param {Scene} scene
 * @param {Row[]} rows
 * @param {{top: number, bottom: number, ticks: number[], hovered: Item | undefined}} frame
 */
export function paint(scene, rows, { top, bottom, ticks, hovered }) {
  const { context, palette, state } = scene;
  const visible = rows.filter((row) => row.top + row.height > top && row.top < bottom);
  const upright = (/** @type {number} */ time, /** @type {number} */ width) =>
    context.fillRect(Math.round(scene.x(time) - width / 2), top, width, bottom - top);

  context.fillStyle = palette.surface;
  context.fillRect(0, top, scene.width, bottom - top);
  context.fillStyle = palette.highlight;
  for (const row of visible.filter((candidate) => isHighlighted(state, candidate))) {
    context.fillRect(0, row.top, scene.width, row.height);
  }
  context.fillStyle = palette.line;
  for (const tick of ticks) {
    upright(tick, 1);
  }
  for (const row of visible) {
    paintRow(scene, row);
    if (state.finding && !isHighlighted(state, row)) {
      context.globalAlpha = 0.55;
      context.fillStyle = palette.surface;
      context.fillRect(0, row.top + 1, scene.width, row.height - 1);
      context.globalAlpha = 1;
    }
  }
  paintBands(scene, top, bottom);
  paintArrows(scene, rows, visible, [state.selected, hovered]);
  outline(scene, visible, hovered, 1);
  outline(scene, visible, state.selected, 2);

  context.fillStyle = palette.accent;
  if (state.finding) {
    upright(state.finding.start, 1);
    upright(state.finding.end, 1);
  }
  if (state.step) {
    upright(state.step.replay.steps[state.step.index].time, 2);
  }
}

/**
 * @param {Scene} scene
 * @param {Row} row
 */
function paintRow(scene, row) {
  if (row.top > 0 && row.type !== "strip" && row.type !== "latency" && !(row.type === "thread" && row.nested)) {
    scene.context.fillStyle = scene.palette.line;
    scene.context.fillRect(0, row.top, scene.width, 1);
  }
  switch (row.type) {
    case "depth":
      return paintDepth(scene, row, row.queue);
    case "strip":
      return paintStrip(scene, row, row.queue, row.measure);
    case "pool":
      return paintPool(scene, row, row.threads, row.open);
    case "thread":
      return paintLane(scene, row, row.thread);
    case "latency":
      return paintLatency(scene, row, row.queue);
    case "pause":
    case "shortage":
      return paintJvmRow(scene, row, row.type);
    case "loss":
      return paintLosses(scene, scene.trace.data.losses, row);
    default:
      return undefined;
  }
}

/**
 * @param {Scene} scene
 * @param {Row[]} rows
 * @param {Item | undefined} item
 * @param {number} thickness
 */
function outline(scene, rows, item, thickness) {
  const span = spanOf(item);
  const row = item && rowOf(rows, item);
  if (span && row && item.type !== "death") {
    const { context } = scene;
    const left = scene.x(span.start);
    context.strokeStyle = scene.palette.text;
    context.lineWidth = thickness;
    const inset = LANE_PADDING - thickness / 2;
    context.strokeRect(left, row.top + inset, Math.max(1, scene.x(span.end) - left), row.height - 2 * inset);
    context.lineWidth = 1;
  }
}
