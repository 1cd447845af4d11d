/** @import {Trace} from "#page/trace.js" */
/** @import {Flow, Queue, Thread} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { button, byId, clipped, element, fill } from "#page/dom.js";
import { counted, frameParts, percent, REASONS, rate, shortCount, simpleName } from "#page/format.js";

/** More would make the picture harder to read than the list of queues. */
const QUEUES_DRAWN = 8;
const POOLS_FOR_EACH_SIDE = 4;
const SMALLEST_SCALE = 0.75;
const NARROW_FRAME = 700;

/**
 * Producers, queues and consumers as a graph, with the rate on each edge and the bottleneck marked.
 *
 * @param {Trace} trace
 * @param {View} view
 */
export function showPipeline(trace, view) {
  const flowsOf = d3.group(trace.data.flows, (flow) => flow.queue);
  const active = trace.data.queues.filter((queue) => !queue.idle && flowsOf.has(queue.id));
  const queues = active.slice(0, QUEUES_DRAWN);
  if (queues.length === 0) {
    byId("pipeline").hidden = true;
    return;
  }
  const allFlows = queues.flatMap((queue) => flowsOf.get(queue.id) ?? []);
  const flows = d3
    .groups(allFlows, (flow) => `${flow.queue} ${flow.producer}`)
    .flatMap(([, side]) => d3.sort(side, (flow) => -flow.count).slice(0, POOLS_FOR_EACH_SIDE));
  byId("pipeline-note").textContent = [
    "Average rates",
    active.length > queues.length && `${counted(active.length - queues.length, "quieter queue")} not drawn`,
    allFlows.length > flows.length && `${counted(allFlows.length - flows.length, "smaller flow")} not drawn`,
  ]
    .filter(Boolean)
    .join(" · ");

  /** @type {Map<string, HTMLElement>} */
  const nodes = new Map(queues.map((queue) => [`queue ${queue.id}`, queueNode(trace, view, queue)]));
  for (const pool of new Set(flows.map((flow) => flow.pool))) {
    nodes.set(poolKey(pool), poolNode(trace, view, trace.pools.get(pool) ?? []));
  }
  const frame = byId("pipeline-frame");
  let drawnWidth = 0;
  const draw = () => {
    if (frame.clientWidth !== drawnWidth) {
      drawnWidth = frame.clientWidth;
      layOut(trace, frame, nodes, flows);
    }
  };
  draw();
  addEventListener("resize", draw);
}

/** @param {string} pool */
function poolKey(pool) {
  return `pool ${pool}`;
}

/**
 * @param {Trace} trace
 * @param {HTMLElement} frame
 * @param {Map<string, HTMLElement>} nodes
 * @param {Flow[]} flows
 */
function layOut(trace, frame, nodes, flows) {
  const drawing = element("div", "drawing", ...nodes.values());
  const holder = element("div", "drawing-holder", drawing);
  fill(frame, holder);
  const downwards = frame.clientWidth < NARROW_FRAME;
  const graph = new dagre.graphlib.Graph();
  graph.setGraph({ rankdir: downwards ? "TB" : "LR", ranksep: 18, nodesep: 20, edgesep: 14, marginx: 14, marginy: 16 });
  for (const [key, node] of nodes) {
    graph.setNode(key, { width: node.offsetWidth, height: node.offsetHeight });
  }
  for (const flow of flows) {
    const ends = [poolKey(flow.pool), `queue ${flow.queue}`];
    const [source, target] = flow.producer ? ends : ends.reverse();
    const text = rate(flow.count, trace.length);
    graph.setEdge(source, target, { width: 14 + text.length * 7, height: 18, labelpos: "c", text, count: flow.count });
  }
  dagre.layout(graph);

  for (const [key, node] of nodes) {
    const { x, y, width, height } = graph.node(key);
    node.style.left = `${x - width / 2}px`;
    node.style.top = `${y - height / 2}px`;
  }
  const { width = 0, height = 0 } = graph.graph();
  drawEdges(
    d3.select(drawing).insert("svg", ":first-child").attr("width", width).attr("height", height),
    graph.edges().map((edge) => graph.edge(edge)),
  );
  const scale = Math.max(SMALLEST_SCALE, Math.min(1, frame.clientWidth / width));
  drawing.style.transform = `scale(${scale})`;
  holder.style.width = `${Math.floor(width * scale)}px`;
  holder.style.height = `${Math.floor(height * scale)}px`;
}

/**
 * @param {d3.Selection<SVGSVGElement, unknown, null, undefined>} svg
 * @param {dagre.GraphEdge[]} edges
 */
function drawEdges(svg, edges) {
  svg
    .append("marker")
    .attr("id", "flow-head")
    .attr("viewBox", "0 0 10 10")
    .attr("refX", 8)
    .attr("refY", 5)
    .attr("markerUnits", "userSpaceOnUse")
    .attr("markerWidth", 10)
    .attr("markerHeight", 10)
    .attr("orient", "auto")
    .append("path")
    .attr("d", "M0 0L10 5L0 10z");
  const curve = d3.line().curve(d3.curveBasis);
  const thickness = d3.scaleSqrt([0, d3.max(edges, (edge) => edge.count) || 1], [1, 2.5]);
  for (const edge of edges) {
    svg
      .append("path")
      .attr("class", edge.count > 0 ? "flow" : "flow stopped")
      .attr("d", curve(edge.points.map(({ x, y }) => [x, y])))
      .attr("stroke-width", thickness(edge.count))
      .attr("marker-end", "url(#flow-head)");
  }
  for (const edge of edges) {
    svg
      .append("text")
      .attr("x", edge.x)
      .attr("y", edge.y - 7)
      .text(edge.text);
  }
}

/**
 * @param {Trace} trace
 * @param {View} view
 * @param {Queue} queue
 */
function queueNode(trace, view, queue) {
  const peak = queue.maxDepth < 0 ? "depth unknown" : `peak ${shortCount(queue.maxDepth)}`;
  const depth = queue.capacity ? `${peak} of ${shortCount(queue.capacity)}` : peak;
  const finding = trace.problems.find((problem) => problem.queue === queue.id);
  const heldBack = trace.problems.some((problem) => problem.consequences.includes(queue.id));
  const share = queue.capacity ? Math.max(0, queue.maxDepth) / queue.capacity : 0;
  const select = () => {
    view.set({ selected: { type: "queue", queue } });
    byId("timeline").scrollIntoView({ block: "nearest", behavior: "smooth" });
  };
  return button(
    `node queue ${finding ? "troubled" : ""}`,
    select,
    finding ? element("span", "tag", finding.kind.replace("-", " ")) : heldBack && element("span", "tag", "backed up"),
    clipped("name", queue.name),
    clipped("muted", simpleName(queue.className)),
    Boolean(queue.capacity) && meter([[share >= 1 ? "full" : "depth", share]]),
    clipped("muted", queue.capacity === 0 ? "hand-off" : depth),
  );
}

/**
 * @param {Trace} trace
 * @param {View} view
 * @param {Thread[]} threads
 */
function poolNode(trace, view, threads) {
  const blamed = (/** @type {number[]} */ ids) => threads.some((thread) => ids.includes(thread.id));
  const finding = trace.problems.find((problem) => blamed(problem.culprit.threads));
  const folded = threads.some((thread) => thread.id < 0);
  const waited = REASONS.map((reason) => d3.sum(threads, (thread) => thread.waitNanos[reason]));
  const time = Math.max(trace.length * threads.length, d3.sum(waited));
  const most = d3.maxIndex(waited);
  const waits = waited[most] > 0 ? `waits ${percent(waited[most] / time)}: ${REASONS[most]}` : "never waits";
  const select = () => {
    view.set({ selected: { type: "thread", thread: threads[0] } });
    byId("timeline").scrollIntoView({ block: "nearest", behavior: "smooth" });
  };
  return button(
    `node pool ${finding ? "bottleneck" : ""}`,
    select,
    finding && element("span", "tag", culpritWord(finding.kind)),
    clipped("name", trace.poolName(threads)),
    clipped("muted", folded ? "many threads" : counted(threads.length, "thread")),
    meter(REASONS.map((reason, index) => [reason, waited[index] / time])),
    finding?.culprit.frame ? clipped("code", frameParts(finding.culprit.frame).method) : clipped("muted", waits),
  );
}

/** @param {string} kind */
function culpritWord(kind) {
  if (kind.startsWith("dead-")) {
    return "died";
  }
  return ["slow-consumer", "backlog", "rejected"].includes(kind) ? "bottleneck" : "culprit";
}

/** @param {[string, number][]} parts colours and their shares */
function meter(parts) {
  const pieces = parts.map(([colour, share]) => {
    const piece = element("span", colour);
    piece.style.width = `${Math.min(1, share) * 100}%`;
    return piece;
  });
  return element("span", "meter", ...pieces);
}
