/** @import {Row} from "#page/timeline/rows.js" */
/** @import {Scene} from "#page/timeline/scene.js" */
/** @import {Death, Reason, Run, Thread, Wait} from "#page/types.js" */
import { showsBar } from "#page/filter.js";
import { isIdle, lengthWords, REASONS, simpleName, WAITED_FOR } from "#page/format.js";
import { eachWithin } from "#page/spans.js";
import { Coverage, paintColumns, raised } from "#page/timeline/coverage.js";
import { SMALLEST_LABEL } from "#page/timeline/scene.js";

export const LANE_PADDING = 3;
/** Narrower waits are merged into columns whose height is the share of the time spent waiting. */
const NARROWEST_BAR = 3;
/** Samples show less than a timed wait does, so they are paler. */
const SAMPLED_WAIT_OPACITY = 0.6;

/**
 * One thread's lane: where samples found it, its waits on top, and how it ended.
 *
 * @param {Scene} scene
 * @param {Row} row
 * @param {Thread} thread
 */
export function paintLane(scene, row, thread) {
  const top = row.top + LANE_PADDING;
  const height = row.height - 2 * LANE_PADDING;
  const narrow = coverages(scene);
  const unlisted = coverages(scene);
  /** @type {Wait[]} */
  const wide = [];
  eachWithin(thread.waits, scene.from, scene.to, (wait) => {
    if (showsBar(scene.state, wait)) {
      const left = scene.x(wait.start);
      const right = scene.x(wait.end);
      if (right - left >= NARROWEST_BAR || wait.open) {
        wide.push(wait);
      } else {
        narrow[wait.reason].add(left, right, 1);
      }
    }
  });
  addUnlisted(scene, unlisted, thread, (part) => Math.min(1, part.nanos / Math.max(1, part.free)));

  const sampled = sampledLayers(scene, [thread], (run) => paintRun(scene, run, wide, top, height));
  const solid = layers(narrow, (reason) => scene.palette[reason]);
  const hatched = layers(unlisted, (reason) => scene.hatch(reason));
  paintColumns(scene.context, [...solid, ...sampled], top + height, height);
  paintColumns(scene.context, raised(hatched, solid, true), top + height, height);
  for (const wait of wide) {
    paintWait(scene, wait, top, height);
  }
  for (const death of thread.deaths) {
    paintDeath(scene, death, row, death === thread.deaths.findLast((other) => other.exception));
  }
}

/**
 * A pool's lane: the share of its threads that wait, by reason, and that samples found elsewhere.
 *
 * @param {Scene} scene
 * @param {Row} row
 * @param {Thread[]} threads
 * @param {boolean} open whether its threads have their own lanes under it
 */
export function paintPool(scene, row, threads, open) {
  const listed = coverages(scene);
  const unlisted = coverages(scene);
  const weight = 1 / threads.length;
  for (const thread of threads) {
    eachWithin(thread.waits, scene.from, scene.to, (wait) => {
      if (showsBar(scene.state, wait)) {
        listed[wait.reason].add(scene.x(wait.start), scene.x(wait.end), weight);
      }
    });
    addUnlisted(scene, unlisted, thread, (part) => (weight * part.nanos) / Math.max(1, part.end - part.start));
  }
  scene.context.globalAlpha = open ? 0.4 : 1;
  const solid = layers(listed, (reason) => scene.palette[reason]);
  const hatched = layers(unlisted, (reason) => scene.hatch(reason));
  const bottom = row.top + row.height - LANE_PADDING;
  const height = row.height - 2 * LANE_PADDING - 1;
  paintColumns(scene.context, [...solid, ...sampledLayers(scene, threads)], bottom, height);
  paintColumns(scene.context, raised(hatched, solid, false), bottom, height);
  scene.context.globalAlpha = 1;
  for (const death of open ? [] : threads.flatMap((thread) => thread.deaths)) {
    if (death.exception) {
      paintDeath(scene, death, row, false);
    }
  }
}

/** @param {Scene} scene */
function coverages({ width }) {
  return {
    full: new Coverage(width),
    empty: new Coverage(width),
    lock: new Coverage(width),
    lease: new Coverage(width),
    delay: new Coverage(width),
    blocker: new Coverage(width),
  };
}

/**
 * @param {Record<Reason, Coverage>} byReason
 * @param {(reason: Reason) => string | CanvasPattern} fill
 */
function layers(byReason, fill) {
  return REASONS.flatMap((reason) => byReason[reason].toLayers(() => fill(reason)));
}

/**
 * Layers of the runs that are too narrow to paint one by one, or of all if `paintWide` is not given.
 *
 * @param {Scene} scene
 * @param {Thread[]} threads
 * @param {(run: Run) => void} [paintWide]
 */
function sampledLayers(scene, threads, paintWide) {
  const sampled = { ...coverages(scene), working: new Coverage(scene.width) };
  for (const thread of threads) {
    eachWithin(thread.runs, scene.from, scene.to, (run) => {
      const left = scene.x(run.start);
      const right = scene.x(run.end);
      if (!showsBar(scene.state, run)) {
        return;
      }
      if (paintWide && right - left >= NARROWEST_BAR) {
        paintWide(run);
      } else {
        sampled[run.reason].add(left, Math.max(left + 0.01, right), 1 / threads.length);
      }
    });
  }
  return [
    ...layers(sampled, (reason) => scene.palette[reason]),
    ...sampled.working.toLayers(() => scene.palette.working),
  ];
}

/**
 * @param {Scene} scene
 * @param {Record<Reason, Coverage>} byReason
 * @param {Thread} thread
 * @param {(part: Thread["unlisted"][number]) => number} share
 */
function addUnlisted(scene, byReason, thread, share) {
  eachWithin(thread.unlisted, scene.from, scene.to, (part) => {
    if (showsBar(scene.state, part)) {
      byReason[part.reason].add(scene.x(part.start), scene.x(part.end), share(part));
    }
  });
}

/**
 * A wait has a point at each end that was not seen.
 *
 * @param {Scene} scene
 * @param {Wait} wait
 * @param {number} top
 * @param {number} height
 */
function paintWait(scene, wait, top, height) {
  const { context } = scene;
  const left = scene.x(wait.start);
  const right = scene.x(wait.end);
  context.fillStyle = scene.palette[wait.reason];
  if (wait.open || wait.earlier) {
    const [middle, bottom] = [top + height / 2, top + height];
    const neck = wait.open ? right - 8 : right;
    const tail = Math.min(wait.earlier ? left + 8 : left, neck);
    context.fill(
      new Path2D(
        `M${tail} ${top}H${neck}L${right} ${middle}L${neck} ${bottom}H${tail}L${Math.min(left, tail)} ${middle}z`,
      ),
    );
  } else {
    context.fillRect(left, top, right - left - (right - left > 6 ? 1 : 0.4), height);
  }
  const texts = () => {
    const length = lengthWords(wait);
    const reason = isIdle(wait.reason) ? "idle" : `waits for ${WAITED_FOR[wait.reason]}`;
    return [
      `${reason} · ${scene.trace.awaitedName(wait)} · ${length}`,
      `${reason} · ${length}`,
      isIdle(wait.reason) ? reason : length,
    ];
  };
  scene.label(texts, wait.earlier ? left + 5 : left, wait.open ? right - 6 : right, top + height / 2, "on-bar");
}

/**
 * @param {Scene} scene
 * @param {Run} run
 * @param {Wait[]} waits those that will be painted over it, by start
 * @param {number} top
 * @param {number} height
 */
function paintRun(scene, run, waits, top, height) {
  const left = scene.x(run.start);
  const right = scene.x(run.end);
  scene.context.fillStyle = scene.palette[run.reason];
  scene.context.globalAlpha = run.reason === "working" ? 1 : SAMPLED_WAIT_OPACITY;
  scene.context.fillRect(left, top, right - left - (right - left > 6 ? 1 : 0), height);
  scene.context.globalAlpha = 1;
  const texts = () => {
    const place = scene.trace.place(run.stack);
    const doing = run.holder ? `waits for ${scene.trace.threadName(run.holder)}` : run.doing;
    return place ? [`${place.brief} · ${doing}`, place.brief, simpleName(place.brief)] : [doing];
  };
  if (right - left >= SMALLEST_LABEL) {
    const [start, end] = widestGap(scene, left, right, waits);
    scene.label(texts, start, end, top + height / 2, "text");
  }
}

/**
 * The widest stretch between two places that none of the waits covers.
 *
 * @param {Scene} scene
 * @param {number} left
 * @param {number} right
 * @param {Wait[]} waits by start
 */
function widestGap(scene, left, right, waits) {
  let widest = [left, left];
  let start = left;
  for (const [from, to] of [...waits.map((wait) => [scene.x(wait.start), scene.x(wait.end)]), [right, right]]) {
    const end = Math.min(from, right);
    widest = end - start > widest[1] - widest[0] ? [start, end] : widest;
    start = Math.max(start, to);
  }
  return widest;
}

/**
 * A cross where an exception was thrown, and a bar where a thread simply ended.
 *
 * @param {Scene} scene
 * @param {Death} death
 * @param {Row} row
 * @param {boolean} explained whether to name the exception
 */
function paintDeath(scene, death, row, explained) {
  if (death.time < scene.from || death.time > scene.to) {
    return;
  }
  const { context, palette } = scene;
  const middle = row.top + row.height / 2;
  const x = Math.max(7, Math.min(scene.width - 7, scene.x(death.time)));
  if (!death.exception) {
    context.fillStyle = palette.muted;
    context.fillRect(scene.x(death.time) - 1, row.top + LANE_PADDING, 2, row.height - 2 * LANE_PADDING);
    return;
  }
  context.fillStyle = palette.critical;
  context.beginPath();
  context.arc(x, middle, 7, 0, 2 * Math.PI);
  context.fill();
  context.strokeStyle = palette.surface;
  context.lineWidth = 1.8;
  context.stroke(new Path2D(`M${x - 3} ${middle - 3}l6 6m0 -6l-6 6`));
  context.lineWidth = 1;
  if (explained) {
    const words = `${death.task ? "task threw" : "died of"} ${simpleName(death.exception.split(":")[0])}`;
    const width = context.measureText(words).width;
    scene.caption(words, x + 12 + width < scene.width ? x + 12 : x - 12 - width, middle, "critical");
  }
}
