/** @import {Trace} from "#page/trace.js" */
import { button, element } from "#page/dom.js";
import { counted, frameParts } from "#page/format.js";

const CALLERS_AT_FIRST = 8;

/**
 * A stack, with the application's frames set off from those of the JDK and libraries.
 *
 * @param {Trace} trace
 * @param {number | undefined} stack
 */
export function stackList(trace, stack) {
  const frames = trace.frames(stack);
  if (frames.length === 0) {
    return element("p", "muted", "No stack was kept for this.");
  }
  const innermost = frames.findIndex((frame) => frame.application);
  const items = frames.map((frame, index) => {
    const { prefix, method, place } = frameParts(frame.text);
    const item = element(
      "li",
      `${frame.application ? "application" : ""} ${index === innermost ? "innermost" : ""}`,
      element("span", "prefix", prefix),
      element("wbr", ""),
      element("span", "method", method),
      element("wbr", ""),
      place && element("span", "place", `(${place})`),
    );
    item.title = frame.text;
    return item;
  });
  const list = element("ol", "stack");
  const folded = (/** @type {HTMLElement[]} */ some) => {
    const unfold = button("link", () => list.replaceChildren(...items), `… ${counted(some.length, "frame")}`);
    return some.length > 2 ? [element("li", "", unfold)] : some;
  };
  // What matters most is the top, the call that the application made, and who called that.
  const called = Math.max(1, innermost - 1);
  const last = called + CALLERS_AT_FIRST;
  list.append(items[0], ...folded(items.slice(1, called)), ...items.slice(called, last), ...folded(items.slice(last)));
  return list;
}
