/** @import {Timeline} from "#page/timeline/timeline.js" */
/** @import {Trace} from "#page/trace.js" */
/** @import {View} from "#page/view.js" */
import { byId, typedById } from "#page/dom.js";
import { spanOf } from "#page/items.js";
import { selectAcross, selectAlong } from "#page/keyboard-walk.js";

const ZOOM_STEP = 1.5;
const PAN_STEP = 0.15;

/**
 * @param {Trace} trace
 * @param {View} view
 * @param {Timeline} timeline
 */
export function bindKeys(trace, view, timeline) {
  const help = typedById("keys", HTMLDialogElement);
  const search = byId("search");
  byId("show-keys").addEventListener("click", () => help.showModal());

  const walk = (/** @type {typeof selectAlong} */ select, /** @type {1 | -1} */ direction) => {
    select(trace, view, timeline.rows(), direction);
    byId("timeline").scrollIntoView({ block: "nearest" });
  };
  /** @type {[string[], () => void][]} */
  const bindings = [
    [["w", "+", "="], () => view.zoom(ZOOM_STEP, timeline.pointerTime())],
    [["s", "-"], () => view.zoom(1 / ZOOM_STEP, timeline.pointerTime())],
    [["a", "arrowleft"], () => view.pan(-PAN_STEP)],
    [["d", "arrowright"], () => view.pan(PAN_STEP)],
    [["0"], () => view.showAll()],
    [["n"], () => walk(selectAlong, 1)],
    [["p"], () => walk(selectAlong, -1)],
    [["j"], () => walk(selectAcross, 1)],
    [["k"], () => walk(selectAcross, -1)],
    [["f"], () => zoomToSelection(view)],
    [[","], () => view.stepBy(-1)],
    [["."], () => view.stepBy(1)],
    [["/"], () => search.focus()],
    [["?"], () => help.showModal()],
    [
      ["escape"],
      () => view.set(view.state.selected ? { selected: undefined } : { finding: undefined, node: undefined }),
    ],
  ];
  document.addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    if (event.target === search && (key === "escape" || key === "enter")) {
      view.set(key === "escape" ? { search: "" } : {});
      byId("plot").focus({ preventScroll: true });
      return;
    }
    const inControl = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
    const taken = event.target === search || (inControl && key !== "," && key !== ".");
    const action = bindings.find(([keys]) => keys.includes(key))?.[1];
    if (action && !taken && !help.open && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      action();
    }
  });
}

/** @param {View} view */
function zoomToSelection(view) {
  const span = spanOf(view.state.selected);
  if (span && span.end > span.start) {
    view.showSpan(span, 0.5);
  }
}
