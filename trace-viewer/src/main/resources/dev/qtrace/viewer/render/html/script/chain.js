/** @import {ChainNode} from "#page/chain-nodes.js" */
/** @import {Trace} from "#page/trace.js" */
/** @import {View} from "#page/view.js" */
import { button, byId, clipped, element, fill } from "#page/dom.js";
import { frameParts } from "#page/format.js";
import { spanOf } from "#page/items.js";
import { stackList } from "#page/stack.js";

/**
 * A row of nodes. A click on one opens its stack under the row.
 *
 * @param {Trace} trace
 * @param {View} view
 * @param {string} id tells this chain from the page's others, in the address
 * @param {ChainNode[]} nodes
 */
export function drawChain(trace, view, id, nodes) {
  const keys = nodes.map((_, index) => `${id}_${index + 1}`);
  const panel = element("div", "chain-stack");
  const buttons = nodes.map((node, index) =>
    nodeButton(node, () => {
      view.set({ node: view.state.node === keys[index] ? undefined : keys[index] });
      panel.scrollIntoView({ block: "nearest" });
    }),
  );
  view.watch(["node"], () => {
    const open = keys.indexOf(view.state.node ?? "");
    for (const [index, one] of buttons.entries()) {
      one.setAttribute("aria-expanded", String(index === open));
    }
    panel.hidden = open < 0;
    fill(panel, ...(open < 0 ? [] : stackOf(trace, view, nodes[open])));
  });
  const row = element("ol", "chain", ...buttons.map((one) => element("li", "", one)));
  return nodes.length > 0 && element("div", "chain-holder", row, panel);
}

/**
 * @param {ChainNode} node
 * @param {() => void} action
 */
function nodeButton({ look, name, frame, remark }, action) {
  const place = frame && clipped("code", frameParts(frame).brief);
  if (place) {
    place.title = frame;
  }
  const tag = look.includes("inferred") && element("span", "tag inferred", "inferred");
  return button(`chain-node ${look}`, action, clipped("name", name), place, remark && clipped("muted", remark), tag);
}

/**
 * @param {Trace} trace
 * @param {View} view
 * @param {ChainNode} node
 */
function stackOf(trace, view, { name, frame, heading, stack, item }) {
  const show = () => {
    const span = spanOf(item);
    view.set(item ? { selected: item, search: "", onlyQueue: 0 } : { search: frame ?? name, finding: undefined });
    if (span) {
      view.bringIntoView(span);
    }
    byId(trace.threadsSection).scrollIntoView({ block: "nearest", behavior: "smooth" });
  };
  const link = trace.timed
    ? item && button("link", show, "Show in the timeline ↓")
    : button("link", show, "Show the threads ↓");
  return [element("header", "", element("span", "muted", heading), link), stackList(trace, stack)];
}
