/** @import {Trace} from "#page/trace.js" */
/** @import {Replay} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { button, byId, clipped, element, fill, typedById } from "#page/dom.js";
import { count, counted } from "#page/format.js";
import { stepDiagram } from "#page/step-diagram.js";

const STEPS_LISTED = 9;

/**
 * Forward and back through a `detail=full` trace, one queue at a time.
 *
 * @param {Trace} trace
 * @param {View} view
 */
export function showSteps(trace, view) {
  const { replays } = trace.data;
  if (replays.length === 0) {
    return;
  }
  byId("steps").hidden = false;
  const picker = typedById("step-queue", HTMLSelectElement);
  const slider = typedById("step-slider", HTMLInputElement);
  fill(picker, ...replays.map((replay) => new Option(trace.queueName(replay.queue))));
  const begin = () => view.set({ step: { replay: replays[picker.selectedIndex], index: 0 } });
  picker.addEventListener("change", begin);
  slider.addEventListener("input", () => view.stepBy(slider.valueAsNumber - (view.state.step?.index ?? 0)));
  byId("step-back").addEventListener("click", () => view.stepBy(-1));
  byId("step-forward").addEventListener("click", () => view.stepBy(1));
  begin();

  view.watch(["step", "clock"], () => {
    if (!view.state.step) {
      return;
    }
    const { replay, index } = view.state.step;
    const { time } = replay.steps[index];
    slider.max = String(replay.steps.length - 1);
    slider.value = String(index);
    picker.selectedIndex = replays.indexOf(replay);
    byId("step-count").textContent = `Step ${count(index + 1)} of ${count(replay.steps.length)}`;
    byId("steps-note").textContent =
      replay.leftOut > 0
        ? `${counted(replay.leftOut, "later step")} did not fit in the page: choose them with --from.`
        : "";
    fill(byId("step-diagram"), ...stepDiagram(trace, replay, index));
    fill(byId("step-list"), ...stepsAround(view, replay, index));
    view.bringIntoView({ start: time, end: time });
  });
}

/**
 * @param {View} view
 * @param {Replay} replay
 * @param {number} current
 */
function stepsAround(view, { steps }, current) {
  const first = Math.max(0, Math.min(steps.length - STEPS_LISTED, current - Math.floor(STEPS_LISTED / 2)));
  return steps.slice(first, first + STEPS_LISTED).map((step, offset) => {
    const distance = first + offset - current;
    const row = button(
      distance > 0 ? "step later" : "step",
      () => view.stepBy(distance),
      element("span", "muted", view.state.clock.moment(step.time, 1e3)),
      clipped("name", step.thread),
      clipped("", step.text),
    );
    row.setAttribute("aria-current", distance === 0 ? "step" : "false");
    return element("li", "", row);
  });
}
