/** @import {Row} from "#page/timeline/rows.js" */
/** @import {Trace} from "#page/trace.js" */
/** @import {Item} from "#page/types.js" */
/** @import {State, View} from "#page/view.js" */
import { showsBar } from "#page/filter.js";
import { itemsOfJvm, itemsOfThread, latencyItems, spanOf } from "#page/items.js";
import { rowOf } from "#page/timeline/rows.js";

/**
 * Selects the next or previous bar in the selected row, or else the first bar in view of the first thread that has one.
 *
 * @param {Trace} trace
 * @param {View} view
 * @param {Row[]} rows
 * @param {1 | -1} direction
 */
export function selectAlong(trace, view, rows, direction) {
  const { selected, range } = view.state;
  const own = selected && selected.type !== "queue" && rowOf(rows, selected);
  for (const row of own ? [own] : rows.filter(({ type }) => type === "thread")) {
    const items = itemsIn(trace, view.state, row);
    const current = items.findIndex((item) => spanOf(item) === spanOf(selected));
    const item = current >= 0 ? items[current + direction] : items.find((one) => (spanOf(one)?.end ?? 0) >= range[0]);
    const span = spanOf(item);
    if (span) {
      view.set({ selected: item });
      view.bringIntoView(span);
      return;
    }
  }
}

/**
 * Moves to the row below or above, and to its bar in view that is nearest in time.
 *
 * @param {Trace} trace
 * @param {View} view
 * @param {Row[]} rows
 * @param {1 | -1} direction
 */
export function selectAcross(trace, view, rows, direction) {
  const { selected, range } = view.state;
  const [from, to] = range;
  const time = Math.max(from, spanOf(selected)?.start ?? from);
  const own = selected && rowOf(rows, selected);
  const index = own ? rows.indexOf(own) : -1;
  for (const row of direction > 0 || !own ? rows.slice(index + 1) : rows.slice(0, index).reverse()) {
    const near = d3.least(itemsIn(trace, view.state, row), (item) => {
      const span = spanOf(item);
      return span && span.end >= from && span.start <= to
        ? Math.max(0, span.start - time, time + 1 - span.end)
        : Number.NaN;
    });
    /** @type {Item | undefined} */
    const item = near ?? (row.type === "thread" ? { type: "thread", thread: row.thread } : undefined);
    if (item) {
      view.set({ selected: item });
      return;
    }
  }
}

/**
 * @param {Trace} trace
 * @param {State} state
 * @param {Row} row
 */
function itemsIn(trace, state, row) {
  if (row.type === "thread") {
    return itemsOfThread(row.thread).filter((item) => {
      const bar =
        item.type === "wait" ? item.wait : item.type === "run" ? item.run : item.type === "unlisted" && item.unlisted;
      return !bar || showsBar(state, bar);
    });
  }
  return row.type === "latency" ? latencyItems(row.queue) : itemsOfJvm(trace).filter(({ type }) => type === row.type);
}
