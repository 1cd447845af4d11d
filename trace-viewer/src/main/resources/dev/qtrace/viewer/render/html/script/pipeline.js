/** @import {Trace} from "#page/trace.js" */
/** @import {Flow} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { button, byId, fill } from "#page/dom.js";
import { counted } from "#page/format.js";
import { CALLS_ONLY, drawPipeline } from "#page/pipeline-drawing.js";

/** More would make the picture harder to read than the list of queues. */

const QUEUES_AT_MOST = 24;
const POOLS_FOR_EACH_SIDE = 4;

/**
 * Producers, queues and consumers as a graph, with the rate on each edge and the bottleneck marked.
 *
 * @param {Trace} trace
 * @param {View} view
 */
export function showPipeline(trace, view) {
  const known = trace.data.flows.filter((flow) => trace.pools.has(flow.pool) && !trace.queues.get(flow.queue)?.idle);
  const queues = [...new Set(known.map((flow) => flow.queue))];
  if (queues.length === 0) {
    byId("pipeline").hidden = true;
    return;
  }
  const leading = queues.filter((id) => [...trace.leadingQueues].some((queue) => queue.id === id));
  const frame = byId("pipeline-frame");
  let expanded = false;
  let drawnWidth = 0;

  const draw = () => {
    const drawn = expanded || leading.length === 0 ? queues.slice(0, QUEUES_AT_MOST) : leading;
    const flows = known.filter((flow) => drawn.includes(flow.queue));
    const larger = d3
      .groups(flows, (flow) => `${flow.queue} ${flow.producer}`)
      .flatMap(([, side]) => side.slice(0, POOLS_FOR_EACH_SIDE));
    fill(frame);
    for (const part of connectedParts([...larger, ...culpritCalls(trace, larger)])) {
      drawPipeline(trace, view, frame, part);
    }
    drawnWidth = frame.clientWidth;
    const rest = counted(queues.length - drawn.length, "more queue");
    const expand = () => {
      expanded = true;
      draw();
    };
    fill(
      byId("pipeline-note"),
      "Average rates",
      flows.length > larger.length && ` · ${counted(flows.length - larger.length, "smaller flow")} not drawn`,
      queues.length > drawn.length && " · ",
      queues.length > drawn.length && (expanded ? `${rest} not drawn` : button("link", expand, rest)),
    );
  };
  draw();
  addEventListener("resize", () => frame.clientWidth !== drawnWidth && draw());
}

/**
 * A culprit that moves few elements or none, such as one that only searches the queue, belongs in the picture too.
 *
 * @param {Trace} trace
 * @param {Flow[]} drawn
 * @returns {Flow[]}
 */
function culpritCalls(trace, drawn) {
  return trace.problems.flatMap(({ queue, culprit }) => {
    const thread = trace.threads.get(culprit.threads[0]);
    const pools = drawn.filter((flow) => flow.queue === queue).map((flow) => flow.pool);
    return thread?.queues.includes(queue) && pools.length > 0 && !pools.includes(thread.pool)
      ? [{ pool: thread.pool, queue, producer: true, count: CALLS_ONLY }]
      : [];
  });
}

/**
 * Splits the flows into pipelines that share no pool or queue, so that small ones can stand side by side.
 *
 * @param {Flow[]} flows
 */
function connectedParts(flows) {
  const parts = [];
  const left = new Set(flows);
  for (const first of left) {
    const part = [first];
    left.delete(first);
    for (const member of part) {
      for (const flow of left) {
        if (flow.pool === member.pool || flow.queue === member.queue) {
          part.push(flow);
          left.delete(flow);
        }
      }
    }
    parts.push(part);
  }
  return parts;
}
