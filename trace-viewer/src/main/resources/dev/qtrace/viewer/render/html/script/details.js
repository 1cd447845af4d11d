/** @import {Child} from "#page/dom.js" */
/** @import {Trace} from "#page/trace.js" */
/** @import {Item, Thread, Wait} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { describe } from "#page/describe.js";
import { button, byId, clipped, element, facts, fill, swatch } from "#page/dom.js";
import { matchingThreads, showsWait } from "#page/filter.js";
import { capacityWords, duration, simpleName } from "#page/format.js";
import { queueTotals, waitTotals } from "#page/queue-cards.js";
import { eachWithin } from "#page/spans.js";
import { stackList } from "#page/stack.js";
import { spanOf } from "#page/view.js";

const WAITS_LISTED = 8;
const SETTLE_MILLIS = 120;

/**
 * The panel beside the timeline: the selected item, or else the longest waits in view.
 *
 * @param {Trace} trace
 * @param {View} view
 */
export function showDetails(trace, view) {
  const panel = byId("details");
  const draw = () => {
    const { selected } = view.state;
    const hadFocus = panel.contains(document.activeElement);
    fill(panel, ...(selected ? itemDetails(trace, view, selected) : longestWaits(trace, view)));
    if (hadFocus) {
      panel.querySelector("button")?.focus({ preventScroll: true });
    }
  };
  view.watch(["selected", "search", "onlyQueue", "hidden"], draw);
  let settling = 0;
  let listedRange = view.state.range;
  view.watch(["range"], () => {
    clearTimeout(settling);
    settling = setTimeout(() => {
      if (!view.state.selected && listedRange !== view.state.range) {
        listedRange = view.state.range;
        draw();
      }
    }, SETTLE_MILLIS);
  });
}

/**
 * @param {Trace} trace
 * @param {View} view
 * @param {Item} item
 * @returns {Child[]}
 */
function itemDetails(trace, view, item) {
  const link = (/** @type {Item} */ selected, /** @type {string} */ name) =>
    button("link", () => view.set({ selected }), name);
  const names = {
    thread: (/** @type {number} */ id) => {
      const thread = trace.threads.get(id);
      return thread ? link({ type: "thread", thread }, thread.name) : trace.threadName(id);
    },
    queue: (/** @type {number} */ id) => {
      const queue = trace.queues.get(id);
      return queue ? link({ type: "queue", queue }, queue.name) : trace.queueName(id);
    },
  };
  const { colour, title, rows } = describe(trace, item, names);
  const close = button("close", () => view.set({ selected: undefined }), "×");
  close.setAttribute("aria-label", "Clear the selection");
  const span = spanOf(item);
  /** @type {Child[]} */
  const parts = [
    element("header", "", element("strong", "", colour && swatch(colour), title), close),
    rows.length > 0 && facts(rows),
    span && span.end > span.start && button("", () => view.showSpan(span, 0.5), "Zoom to it"),
  ];
  const stack = (/** @type {string} */ heading, /** @type {number | undefined} */ index) =>
    parts.push(element("h3", "", heading), stackList(trace, index));

  if (item.type === "wait") {
    stack("Stack", item.wait.stack);
  } else if (item.type === "run") {
    stack("Stack", item.run.stack);
  } else if (item.type === "death" && item.death.exception) {
    for (const [index, thrown] of item.death.stacks.entries()) {
      stack(index === 0 ? "Thrown at" : "Wrapped at", thrown);
    }
  } else if (item.type === "queue") {
    const { queue } = item;
    parts.push(
      element(
        "p",
        "muted",
        [simpleName(queue.className), capacityWords(queue), queue.createdAt].filter(Boolean).join(" · "),
      ),
      element("h3", "", "Totals"),
      queueTotals(trace, queue),
      button("", () => view.set({ onlyQueue: queue.id }), "Show only this queue"),
    );
  } else if (item.type === "thread") {
    const queues = item.thread.queues.map((id) => element("div", "", names.queue(id)));
    parts.push(
      facts([["Queues", queues.length > 0 && element("div", "", ...queues)], ...waitTotals(item.thread.waitNanos)]),
      element("h3", "", "Its longest waits in view"),
      waitList(trace, view, [item.thread], WAITS_LISTED),
    );
  }
  return parts;
}

/**
 * @param {Trace} trace
 * @param {View} view
 */
function longestWaits(trace, view) {
  const threads = matchingThreads(trace, view.state);
  const active = threads.filter((thread) => !thread.idle);
  return [
    element("h3", "", "Longest wait of each thread in view"),
    waitList(trace, view, active.length > 0 ? active : threads, 1),
    element("p", "muted hint", "Click a bar for its stack. Drag to pan, Ctrl + wheel to zoom."),
  ];
}

/**
 * @param {Trace} trace
 * @param {View} view
 * @param {Thread[]} threads
 * @param {number} forEachThread
 */
function waitList(trace, view, threads, forEachThread) {
  const length = (/** @type {Wait} */ wait) => wait.end - wait.start;
  const candidates = threads.flatMap((thread) => {
    /** @type {Wait[]} */
    const longest = [];
    eachWithin(thread.waits, ...view.state.range, (wait) => {
      const bar = longest.length < forEachThread ? -1 : length(longest[forEachThread - 1]);
      if (length(wait) > bar && showsWait(view.state, wait)) {
        longest.push(wait);
        longest.sort((first, second) => length(second) - length(first)).splice(forEachThread);
      }
    });
    return longest.map((wait) => ({ thread, wait }));
  });
  const items = d3
    .sort(candidates, ({ wait }) => -length(wait))
    .slice(0, WAITS_LISTED)
    .map(({ thread, wait }) =>
      button(
        "listed-wait",
        () => view.set({ selected: { type: "wait", thread, wait } }),
        swatch(wait.reason),
        clipped("", thread.name),
        clipped("muted", `${trace.queueName(wait.queue)} ${trace.reasonOf(wait)}`),
        element("b", "", `${duration(length(wait))}${wait.open ? "+" : ""}`),
      ),
    );
  return items.length > 0 ? element("div", "", ...items) : element("p", "muted", "No wait is in view.");
}
