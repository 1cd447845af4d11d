/** @import {Clock} from "#page/clock.js" */
/** @import {Trace} from "#page/trace.js" */
/** @import {Item} from "#page/types.js" */
import { describe } from "#page/describe.js";
import { byId, element, facts, fill, swatch } from "#page/dom.js";

const GAP = 14;

/**
 * Describes an item beside the pointer, or hides the tooltip if there is none.
 *
 * @param {Trace} trace
 * @param {Clock} clock
 * @param {Item | undefined} item
 * @param {{clientX: number, clientY: number}} pointer
 */
export function showTooltip(trace, clock, item, { clientX, clientY }) {
  const tooltip = byId("tooltip");
  tooltip.hidden = !item;
  if (!item) {
    return;
  }
  const { colour, title, rows } = describe(trace, clock, item, {
    thread: (id) => trace.threadName(id),
    queue: (id) => trace.queueName(id),
  });
  fill(tooltip, element("strong", "", colour && swatch(colour), title), facts(rows));
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  const left = clientX + GAP + width < innerWidth - GAP ? clientX + GAP : clientX - GAP - width;
  const top = clientY + GAP + height < innerHeight ? clientY + GAP : clientY - GAP - height;
  tooltip.style.transform = `translate(${Math.max(0, Math.round(left))}px, ${Math.max(0, Math.round(top))}px)`;
}
