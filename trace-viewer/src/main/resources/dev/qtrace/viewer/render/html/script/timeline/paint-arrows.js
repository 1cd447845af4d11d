/** @import {Row} from "#page/timeline/rows.js" */
/** @import {Scene} from "#page/timeline/scene.js" */
/** @import {Item, Wait} from "#page/types.js" */
import { showsBar } from "#page/filter.js";
import { eachWithin } from "#page/spans.js";
import { threadsOf } from "#page/timeline/rows.js";

/** With less room than this for each, arrows would hide the waits: only that of the selected wait is drawn. */
const PIXELS_FOR_EACH_ARROW = 16;
/** Pixels. The arrows of narrower waits would run together. */
const NARROWEST_WAIT = 12;

/**
 * Arrows from the waker to the woken, and dashed ones from the thread that held a lock to the one that waited for it.
 *
 * @param {Scene} scene
 * @param {Row[]} rows all of them
 * @param {Row[]} visible those on the screen
 * @param {(Item | undefined)[]} stressed the selected item and the one under the pointer
 */
export function paintArrows(scene, rows, visible, stressed) {
  // A thread's own lane comes after its pool's, and so replaces it.
  const middles = new Map(rows.flatMap((row) => threadsOf(row).map(({ id }) => [id, row.top + row.height / 2])));
  /** @type {[number, Wait][]} */
  const candidates = [];
  const most = scene.state.hidden.has("arrows") ? -1 : scene.width / PIXELS_FOR_EACH_ARROW;
  const shortest = ((scene.to - scene.from) / scene.width) * NARROWEST_WAIT;
  for (const thread of visible.flatMap((row) => (row.type === "thread" ? [row.thread] : []))) {
    if (candidates.length <= most) {
      eachWithin(thread.waits, scene.from, scene.to, (wait) => {
        if (wait.end - wait.start >= shortest && (wait.wokenBy || wait.holder) && showsBar(scene.state, wait)) {
          candidates.push([thread.id, wait]);
        }
      });
    }
  }
  const arrowOf = (/** @type {number} */ thread, /** @type {Wait} */ wait) => {
    if (wait.wokenBy) {
      arrow(scene, wait.end, middles.get(wait.wokenBy), middles.get(thread), false);
    } else if (wait.holder) {
      arrow(scene, wait.start, middles.get(wait.holder), middles.get(thread), true);
    }
  };
  const { context } = scene;
  context.strokeStyle = context.fillStyle = scene.palette.text;
  if (candidates.length <= most) {
    context.globalAlpha = 0.55;
    for (const [thread, wait] of candidates) {
      arrowOf(thread, wait);
    }
    context.globalAlpha = 1;
  }
  context.lineWidth = 1.8;
  for (const item of stressed) {
    if (item?.type === "wait") {
      arrowOf(item.thread.id, item.wait);
    } else if (item?.type === "run") {
      const middle = (Math.max(scene.from, item.run.start) + Math.min(scene.to, item.run.end)) / 2;
      arrow(scene, middle, middles.get(item.run.holder), middles.get(item.thread.id), true);
    }
  }
  context.lineWidth = 1;
}

/**
 * @param {Scene} scene
 * @param {number} time
 * @param {number | undefined} source the middle of a lane, if it is shown
 * @param {number | undefined} target
 * @param {boolean} dashed
 */
function arrow(scene, time, source, target, dashed) {
  if (source === undefined || target === undefined || source === target) {
    return;
  }
  const { context } = scene;
  const x = Math.round(scene.x(time)) - 0.5;
  const direction = Math.sign(target - source);
  // From the edge of one bar into the edge of the other, clear of the words on them.
  const tail = source + direction * 7;
  const tip = target - direction * 3;
  const neck = tip - direction * 7;
  context.setLineDash(dashed ? [3, 3] : []);
  context.stroke(new Path2D(`M${x} ${tail}V${neck}`));
  context.setLineDash([]);
  context.fill(
    new Path2D(`M${x} ${tip}L${x - 3.5} ${neck}h7zM${x - 2.5} ${tail}a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0 -5 0`),
  );
}
