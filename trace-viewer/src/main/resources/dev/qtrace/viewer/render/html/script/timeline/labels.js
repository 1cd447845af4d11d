/** @import {Row} from "#page/timeline/rows.js" */
/** @import {Trace} from "#page/trace.js" */
/** @import {View} from "#page/view.js" */
import { button, byId, clipped, element, swatch } from "#page/dom.js";
import { count, simpleName } from "#page/format.js";
import { isHighlighted, threadsOf } from "#page/timeline/rows.js";

const STRIPS = {
  lock: { colour: "lock", text: "waits for the lock" },
  cas: { colour: "cas", text: "CASes lost" },
  polls: { colour: "empty", text: "empty polls" },
  refused: { colour: "critical", text: "failed offers" },
};

/**
 * The names beside the plot. They are elements, not paint, so that they can be read out, found and tabbed to.
 *
 * @param {Trace} trace
 * @param {View} view
 * @param {Row[]} rows
 */
export function showLabels(trace, view, rows) {
  const column = byId("labels");
  const focused = [...column.children].indexOf(document.activeElement ?? column);
  const labels = rows.map((row) => {
    const label = labelOf(trace, view, row);
    label.classList.add("label", `${row.type}-label`);
    label.classList.toggle("highlighted", isHighlighted(view.state, row));
    label.style.height = `${row.height}px`;
    return label;
  });
  column.replaceChildren(...labels);
  labels[focused]?.focus({ preventScroll: true });
}

/**
 * @param {Trace} trace
 * @param {View} view
 * @param {Row} row
 * @returns {HTMLElement}
 */
function labelOf(trace, view, row) {
  const { selected, finding = trace.problems.at(0) } = view.state;
  const blamed = threadsOf(row).some(({ id }) => finding?.culprit.threads.includes(id));
  const tag = blamed && element("span", "tag", "culprit");
  switch (row.type) {
    case "depth":
      return button(
        selected?.type === "queue" && selected.queue === row.queue ? "selected" : "",
        () => view.set({ selected: { type: "queue", queue: row.queue } }),
        clipped("name", row.queue.name),
        clipped("muted", `${row.queue.inferred ? "inferred " : ""}${simpleName(row.queue.className)}`),
      );
    case "strip":
      return element("div", "muted", swatch(STRIPS[row.measure].colour), STRIPS[row.measure].text);
    case "thread":
      return button(
        `${row.nested ? "nested" : ""} ${selected && "thread" in selected && selected.thread === row.thread ? "selected" : ""}`,
        () => view.set({ selected: { type: "thread", thread: row.thread } }),
        clipped("", row.thread.name),
        !row.nested && tag,
      );
    case "pool":
      return folder(
        view,
        row,
        clipped("name", row.threads[0].pool),
        element("span", "muted", `×${count(row.threads.length)}`),
        tag,
      );
    case "fold":
      return folder(view, row, clipped("muted", row.text));
    case "message":
      return element("div", "muted", row.text);
    case "latency":
      return element("div", "muted", swatch("latency"), "task latency");
    case "pause":
      return element("div", "muted", swatch("pause"), "collections");
    case "shortage":
      return element("div", "muted", swatch("shortage"), "short of CPU");
    case "loss":
      return element("div", "muted", swatch("hatched"), "detail left out");
  }
}

/**
 * @param {View} view
 * @param {{key: string, open: boolean}} row
 * @param {...(Node | false)} content
 */
function folder(view, { key, open }, ...content) {
  const label = button("", () => view.set({ unfolded: new Map(view.state.unfolded).set(key, !open) }), ...content);
  label.setAttribute("aria-expanded", String(open));
  return label;
}
