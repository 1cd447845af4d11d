/** @import {Trace} from "#page/trace.js" */
import { button, element } from "#page/dom.js";
import { counted, frameParts } from "#page/format.js";

const FRAMES_AT_FIRST = 14;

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
    return element(
      "li",
      `${frame.application ? "application" : ""} ${index === innermost ? "innermost" : ""}`,
      element("span", "prefix", prefix),
      element("wbr", ""),
      element("span", "method", method),
      element("wbr", ""),
      place && element("span", "place", `(${place})`),
    );
  });
  const shown = Math.max(FRAMES_AT_FIRST, innermost + 4);
  const list = element("ol", "stack", ...items.slice(0, shown));
  if (items.length > shown) {
    const showAll = () => list.replaceChildren(...items);
    list.append(element("li", "", button("link", showAll, counted(items.length - shown, "more frame"))));
  }
  return list;
}
