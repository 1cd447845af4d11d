/** @import {Row} from "#page/timeline/rows.js" */
/** @import {Trace} from "#page/trace.js" */
/** @import {Item, Run, Thread, Wait} from "#page/types.js" */
/** @import {State} from "#page/view.js" */
import { showsBar } from "#page/filter.js";
import { nearest } from "#page/spans.js";

const WAIT_REACH = 3;
const DEATH_REACH = 7;

/**
 * What is drawn in a row at a time.
 *
 * @param {Trace} trace
 * @param {State} state
 * @param {Row} row
 * @param {number} time
 * @param {number} pixel the time that one pixel covers
 * @returns {Item | undefined}
 */
export function itemAt(trace, state, row, time, pixel) {
  switch (row.type) {
    case "depth":
    case "strip":
      return { type: "queue", queue: row.queue, stretch: nearest(row.queue.series, time, pixel) };
    case "loss": {
      const loss = nearest(trace.data.losses, time, pixel * WAIT_REACH);
      return loss && { type: "loss", loss };
    }
    case "latency": {
      const latency = nearest(row.queue.latency, time, pixel * WAIT_REACH);
      return latency && { type: "latency", queue: row.queue, latency };
    }
    case "pause": {
      const pause = nearest(trace.data.pauses, time, pixel * WAIT_REACH);
      return pause && { type: "pause", pause };
    }
    case "shortage": {
      const shortage = nearest(trace.data.shortages, time, pixel * WAIT_REACH);
      return shortage && { type: "shortage", shortage };
    }
    case "thread":
      return inLane(state, row.thread, time, pixel);
    default:
      return undefined;
  }
}

/**
 * @param {State} state
 * @param {Thread} thread
 * @param {number} time
 * @param {number} pixel
 * @returns {Item | undefined}
 */
function inLane(state, thread, time, pixel) {
  const death = thread.deaths.find(
    (candidate) => Math.abs(candidate.time - time) <= pixel * (candidate.exception ? DEATH_REACH : 1),
  );
  if (death) {
    return { type: "death", thread, death };
  }
  const shown = (/** @type {Wait | Run} */ bar) => showsBar(state, bar);
  const wait = nearest(thread.waits, time, pixel * WAIT_REACH, shown);
  if (wait) {
    return { type: "wait", thread, wait };
  }
  const run = nearest(thread.runs, time, pixel, shown);
  if (run) {
    return { type: "run", thread, run };
  }
  const unlisted = nearest(thread.unlisted, time, 0, (part) => showsBar(state, part));
  return unlisted && { type: "unlisted", thread, unlisted };
}
