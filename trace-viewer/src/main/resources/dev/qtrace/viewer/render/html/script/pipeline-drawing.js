/** @import {Trace} from "#page/trace.js" */
/** @import {Edge} from "#page/pipeline-edges.js" */
/** @import {View} from "#page/view.js" */
import { element } from "#page/dom.js";
import { pipelineNode } from "#page/pipeline-nodes.js";

const NARROW_FRAME = 700;

let markers = 0;

/**
 * Draws one connected pipeline at the end of a frame, which must be on the screen: the nodes are measured there.
 *
 * @param {Trace} trace
 * @param {View} view
 * @param {HTMLElement} frame
 * @param {Edge[]} edges
 */
export function drawPipeline(trace, view, frame, edges) {
  const drawing = element("div", "drawing");
  const holder = frame.appendChild(element("div", "drawing-holder", drawing));
  const graph = new dagre.graphlib.Graph();
  const rankdir = frame.clientWidth < NARROW_FRAME ? "TB" : "LR";
  graph.setGraph({
    rankdir,
    ranksep: 36,
    nodesep: 16,
    edgesep: 14,
    marginx: 14,
    marginy: 16,
  });
  /** @type {Map<string, HTMLElement>} */
  const nodes = new Map();
  for (const key of new Set(edges.flatMap(({ source, target }) => [source, target]))) {
    const node = drawing.appendChild(pipelineNode(trace, view, key));
    nodes.set(key, node);
    graph.setNode(key, { width: node.offsetWidth, height: node.offsetHeight });
  }
  for (const { source, target, lines, rate } of edges) {
    const width = 4 + 7 * Math.max(...lines.map((line) => line.length));
    graph.setEdge(source, target, { width, height: 18 * lines.length, labelpos: "c", lines, rate });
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
    graph.edges().map((edge) => ({ ...graph.edge(edge), path: route(graph, edge, rankdir === "LR") })),
  );
  holder.style.width = `${Math.floor(width)}px`;
  holder.style.height = `${Math.floor(height)}px`;
}

/**
 * @param {d3.Selection<SVGSVGElement, unknown, null, undefined>} svg
 * @param {dagre.GraphEdge[]} edges
 */
function drawEdges(svg, edges) {
  const marker = `flow-head-${markers++}`;
  svg
    .append("marker")
    .attr("id", marker)
    .attr("viewBox", "0 0 10 10")
    .attr("refX", 8)
    .attr("refY", 5)
    .attr("markerUnits", "userSpaceOnUse")
    .attr("markerWidth", 10)
    .attr("markerHeight", 10)
    .attr("orient", "auto-start-reverse")
    .append("path")
    .attr("d", "M0 0L10 5L0 10z");

  const thickness = d3.scaleSqrt([0, Math.max(1, ...edges.map((edge) => edge.rate))], [1, 2.5]);
  for (const edge of edges) {
    svg
      .append("path")
      .attr("class", edge.rate > 0 ? "flow" : "flow stopped")
      .attr("d", edge.path)
      .attr("stroke-width", thickness(edge.rate))
      .attr("marker-start", edge.lines.length > 1 ? `url(#${marker})` : null)
      .attr("marker-end", `url(#${marker})`);
  }
  for (const edge of edges) {
    for (const [index, line] of edge.lines.entries()) {
      svg
        .append("text")
        .attr("x", edge.x)
        .attr("y", edge.y - 7 + 22 * index)
        .text(line);
    }
  }
}

/**
 * An edge that runs with the flow leaves and enters its nodes straight on, and so a queue at its open ends.
 *
 * @param {dagre.graphlib.Graph} graph
 * @param {dagre.Edge} edge
 * @param {boolean} across whether the flow is from left to right
 */
function route(graph, edge, across) {
  const [source, target] = [graph.node(edge.v), graph.node(edge.w)];
  const points = graph.edge(edge).points.map(({ x, y }) => /** @type {[number, number]} */ ([x, y]));
  if (across ? source.x > target.x : source.y > target.y) {
    return d3.line().curve(d3.curveBasis)(points);
  }
  /** @type {(node: dagre.Node, offset: number) => [number, number]} */
  const port = ({ x, y, width, height }, offset) =>
    across ? [x + Math.sign(offset) * (width / 2) + offset, y] : [x, y + Math.sign(offset) * (height / 2) + offset];
  const { x: middle, width } = graph.edge(edge);
  // It runs level under its label.
  const bends = points
    .slice(1, -1)
    .flatMap(([x, y]) =>
      (across && x === middle ? [x - width / 2, x + width / 2] : [x]).map(
        (along) => /** @type {[number, number]} */ ([along, y]),
      ),
    );
  return d3.line().curve(across ? d3.curveBumpX : d3.curveBumpY)([
    port(source, 2),
    port(source, 10),
    ...bends,
    port(target, -10),
    port(target, -2),
  ]);
}
