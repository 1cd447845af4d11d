/** @import {Child} from "#page/dom.js" */
/** @import {Trace} from "#page/trace.js" */
/** @import {Item, Latency} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { describe } from "#page/describe.js";
import { button, byId, element, facts, fill, swatch } from "#page/dom.js";
import { matchingThreads } from "#page/filter.js";
import { capacityWords, simpleName } from "#page/format.js";
import { spanOf } from "#page/items.js";
import { profileRow, queueTotals } from "#page/queue-cards.js";
import { stackList } from "#page/stack.js";
import { timeWaited, WAITS_LISTED, waitList } from "#page/wait-list.js";

/** Each part under 1% is left out, so the parts need not add up exactly. */
const LEAST_UNSEEN = 0.05;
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
  view.watch(["selected", "search", "onlyQueue", "hidden", "clock"], draw);
  let settling = 0;
  let listedRange = view.state.range;
  view.watch(["range"], () => {
    clearTimeout(settling);
    settling = setTimeout(() => {
      const { selected } = view.state;
      if ((!selected || selected.type === "thread") && `${listedRange}` !== `${view.state.range}`) {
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
  const { colour, title, rows } = describe(trace, view.state.clock, item, names);
  const close = button("close", () => view.set({ selected: undefined }), "×");
  close.setAttribute("aria-label", "Clear the selection");
  const span = spanOf(item);
  /** @type {Child[]} */
  const parts = [
    element("header", "", element("strong", "", colour && swatch(colour), title), close),
    rows.length > 0 && facts(rows),
    span &&
      span.end > span.start &&
      button("", () => view.showSpan(item.type === "latency" ? slowestTask(item.latency) : span, 0.5), "Zoom to it"),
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
  } else if (item.type === "latency") {
    const { parts: seen } = item.latency;
    const rest = 1 - d3.sum(seen, (part) => part.share);
    const all =
      rest >= LEAST_UNSEEN ? [...seen, { doing: "not seen: no sample fell into them", share: rest, stack: 0 }] : seen;
    parts.push(element("h3", "", "Where the time of the slowest went"), ...all.map((part) => profileRow(trace, part)));
  } else if (item.type === "queue") {
    const { queue } = item;
    parts.push(
      element(
        "p",
        "muted",
        [simpleName(queue.className), capacityWords(queue), queue.createdAt].filter(Boolean).join(" · "),
      ),
      element("h3", "", "Totals of the whole trace"),
      queueTotals(queue),
      button("", () => view.set({ onlyQueue: queue.id }), "Show only this queue"),
    );
  } else if (item.type === "thread") {
    const queues = item.thread.queues.map((id) => element("div", "", names.queue(id)));
    parts.push(
      facts([["Queues", queues.length > 0 && element("div", "", ...queues)]]),
      element("h3", "", "Time waited in view"),
      timeWaited(view, item.thread),
      element("h3", "", "Its longest waits with work in hand"),
      waitList(trace, view, [item.thread], WAITS_LISTED),
    );
  }
  return parts;
}

/**
 * From its submission to its end.
 *
 * @param {Latency} latency
 */
function slowestTask({ slowest }) {
  return { start: slowest.start - slowest.queuedNanos, end: slowest.start + slowest.duration };
}

/**
 * @param {Trace} trace
 * @param {View} view
 */
function longestWaits(trace, view) {
  return [
    element("h3", "", "Longest waits with work in hand"),
    waitList(trace, view, matchingThreads(trace, view.state), 1),
    element("p", "muted hint", "Click a bar for its stack. Drag to pan, Ctrl + wheel to zoom."),
  ];
}
