/** @import {Trace} from "#page/trace.js" */
/** @import {Queue} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { button, byId, element, fill } from "#page/dom.js";
import { counted } from "#page/format.js";
import { drawPipeline } from "#page/pipeline-drawing.js";
import { connectedParts, edgesOf } from "#page/pipeline-edges.js";

/** More would make the picture harder to read than the list of queues. */
const QUEUES_AT_MOST = 24;

/**
 * Producers, queues and consumers as a graph, with the rate on each edge and the culprit marked. Its text is never
 * made smaller: the lesser queues give way, and what is still too large scrolls, with the culprit in view.
 *
 * @param {Trace} trace
 * @param {View} view
 */
export function showPipeline(trace, view) {
  const used = new Set(trace.data.flows.filter((flow) => trace.pools.has(flow.pool)).map((flow) => flow.queue));
  const queues = trace.data.queues.filter((queue) => used.has(queue.id) && !queue.idle);
  if (queues.length === 0) {
    byId("pipeline").hidden = true;
    return;
  }
  const leading = [...trace.leadingQueues].filter((queue) => used.has(queue.id));
  const frame = byId("pipeline-frame");
  const when = element("span", "");
  let expanded = false;
  let drawnWidth = 0;

  const drawOnly = (/** @type {Queue[]} */ some) => {
    const { edges, leftOut } = edgesOf(trace, some);
    fill(frame);
    for (const part of connectedParts(edges)) {
      drawPipeline(trace, view, frame, part);
    }
    return leftOut;
  };
  const draw = () => {
    const drawn = expanded || leading.length === 0 ? queues.slice(0, QUEUES_AT_MOST) : [...leading];
    let leftOut = drawOnly(drawn);
    const canGiveWay = () => !expanded && drawn.length > 1 && !trace.troubledQueues.has(drawn[drawn.length - 1]);
    const overflows = () => frame.scrollWidth > frame.clientWidth || frame.scrollHeight > frame.clientHeight;
    while (overflows() && canGiveWay()) {
      drawn.pop();
      leftOut = drawOnly(drawn);
    }
    centreOnTheCulprit(frame);
    drawnWidth = frame.clientWidth;
    const rest = counted(queues.length - drawn.length, "more queue");
    const expand = () => {
      expanded = true;
      draw();
    };
    fill(
      byId("pipeline-note"),
      when,
      leftOut > 0 && ` · ${counted(leftOut, "smaller flow")} not drawn`,
      queues.length > drawn.length && " · ",
      queues.length > drawn.length && (expanded ? `${rest} not drawn` : button("link", expand, rest)),
    );
  };
  draw();
  view.watch(["clock"], () => {
    const during = trace.problems.length > 0 ? "during the first finding," : "from";
    when.textContent = `Averages ${during} ${view.state.clock.range(trace.data.about.window)}`;
  });
  addEventListener("resize", () => frame.clientWidth !== drawnWidth && draw());
}

/** @param {HTMLElement} frame */
function centreOnTheCulprit(frame) {
  const node = (frame.querySelector(".bottleneck.first") ?? frame.querySelector(".troubled"))?.getBoundingClientRect();
  const box = frame.getBoundingClientRect();
  if (node) {
    frame.scrollBy(node.x + node.width / 2 - box.x - box.width / 2, node.y + node.height / 2 - box.y - box.height / 2);
  }
}
