/** @import {Row} from "#page/timeline/rows.js" */
/** @import {Scene} from "#page/timeline/scene.js" */
/** @import {Span} from "#page/types.js" */
import { eachWithin } from "#page/spans.js";
import { Coverage, paintColumns } from "#page/timeline/coverage.js";

/** A collection stops every thread, and a shortage of CPU only slows some. */
const OPACITY = { pause: 0.2, shortage: 0.09 };

/**
 * The row of the collections, or of the times without a CPU.
 *
 * @param {Scene} scene
 * @param {Row} row
 * @param {"pause" | "shortage"} kind
 */
export function paintJvmRow(scene, row, kind) {
  paintColumns(scene.context, layersOf(scene, kind), row.top + row.height - 3, row.height - 6);
}

/**
 * Both as bands across all rows. A band is as dark as the share of its column that it covers.
 *
 * @param {Scene} scene
 * @param {number} top
 * @param {number} bottom
 */
export function paintBands(scene, top, bottom) {
  const { context } = scene;
  for (const kind of /** @type {const} */ (["shortage", "pause"])) {
    for (const { shares, fill } of scene.state.hidden.has(kind) ? [] : layersOf(scene, kind)) {
      context.fillStyle = fill;
      for (const [column, share] of shares.entries()) {
        if (share > 0.02) {
          context.globalAlpha = Math.min(1, share) * OPACITY[kind];
          context.fillRect(column * Coverage.COLUMN, top, Coverage.COLUMN, bottom - top);
        }
      }
    }
  }
  context.globalAlpha = 1;
}

/**
 * @param {Scene} scene
 * @param {"pause" | "shortage"} kind
 */
function layersOf(scene, kind) {
  const coverage = new Coverage(scene.width);
  /** @type {Span[]} */
  const spans = kind === "pause" ? scene.trace.data.pauses : scene.trace.data.shortages;
  eachWithin(spans, scene.from, scene.to, ({ start, end }) => coverage.add(scene.x(start), scene.x(end), 1));
  return coverage.toLayers(() => scene.palette[kind]);
}
