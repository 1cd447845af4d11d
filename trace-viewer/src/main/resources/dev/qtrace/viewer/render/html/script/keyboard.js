/** @import {Timeline} from "#page/timeline/timeline.js" */
/** @import {View} from "#page/view.js" */
import { byId, typedById } from "#page/dom.js";
import { showsWait } from "#page/filter.js";
import { nearest } from "#page/spans.js";
import { spanOf } from "#page/view.js";

const ZOOM_STEP = 1.5;
const PAN_STEP = 0.15;

/**
 * @param {View} view
 * @param {Timeline} timeline
 */
export function bindKeys(view, timeline) {
  const help = typedById("keys", HTMLDialogElement);
  const search = byId("search");
  byId("show-keys").addEventListener("click", () => help.showModal());

  /** @type {[string[], () => void][]} */
  const bindings = [
    [["w", "+", "="], () => view.zoom(ZOOM_STEP, timeline.pointerTime())],
    [["s", "-"], () => view.zoom(1 / ZOOM_STEP, timeline.pointerTime())],
    [["a", "arrowleft"], () => view.pan(-PAN_STEP)],
    [["d", "arrowright"], () => view.pan(PAN_STEP)],
    [["0"], () => view.showAll()],
    [["n"], () => selectAlong(view, timeline, 1)],
    [["p"], () => selectAlong(view, timeline, -1)],
    [["j"], () => selectAcross(view, timeline, 1)],
    [["k"], () => selectAcross(view, timeline, -1)],
    [["f"], () => zoomToSelection(view)],
    [[","], () => view.stepBy(-1)],
    [["."], () => view.stepBy(1)],
    [["/"], () => search.focus()],
    [["?"], () => help.showModal()],
    [["escape"], () => view.set(view.state.selected ? { selected: undefined } : { finding: undefined })],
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

/**
 * Selects the next or previous wait of the selected thread, or the first wait in view.
 *
 * @param {View} view
 * @param {Timeline} timeline
 * @param {1 | -1} direction
 */
function selectAlong(view, timeline, direction) {
  const { selected, range } = view.state;
  for (const thread of selected && "thread" in selected ? [selected.thread] : timeline.threads()) {
    const waits = thread.waits.filter((wait) => showsWait(view.state, wait));
    const current = selected?.type === "wait" ? waits.indexOf(selected.wait) : -1;
    const wait = current >= 0 ? waits[current + direction] : waits.find(({ end }) => end >= range[0]);
    if (wait) {
      view.set({ selected: { type: "wait", thread, wait } });
      view.bringIntoView(wait);
      return;
    }
  }
}

/**
 * Moves to the thread below or above, and to its wait that is nearest in time.
 *
 * @param {View} view
 * @param {Timeline} timeline
 * @param {1 | -1} direction
 */
function selectAcross(view, timeline, direction) {
  const { selected, range } = view.state;
  const threads = timeline.threads();
  const thread = threads[selected && "thread" in selected ? threads.indexOf(selected.thread) + direction : 0];
  if (thread) {
    const time = Math.max(range[0], spanOf(selected)?.start ?? range[0]);
    const wait = nearest(
      thread.waits,
      time,
      range[1] - range[0],
      (candidate) => candidate.end >= range[0] && candidate.start <= range[1] && showsWait(view.state, candidate),
    );
    view.set({ selected: wait ? { type: "wait", thread, wait } : { type: "thread", thread } });
  }
}
