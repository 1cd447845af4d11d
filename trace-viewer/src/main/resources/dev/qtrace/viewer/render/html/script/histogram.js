/** @import {Distribution} from "#page/types.js" */
import { duration, percent } from "#page/format.js";

const WIDTH = 360;
const HEIGHT = 112;
const TOP = 18;
const BASE = HEIGHT - 20;
const SIDE = 22;
const BARS = 24;

/**
 * Time in queue on a logarithmic axis, with the median and the 99th percentile marked.
 *
 * @param {Distribution} distribution
 */
export function histogram({ bins: fine, p50, p99 }) {
  const lowest = Math.floor(Math.log10(Math.max(1, fine[0].from)));
  const highest = Math.max(lowest + 1, Math.ceil(Math.log10(fine[fine.length - 1].to)));
  const x = d3.scaleLog([10 ** lowest, 10 ** highest], [SIDE, WIDTH - SIDE]).clamp(true);
  const barsInADecade = Math.max(2, Math.min(8, Math.floor(BARS / (highest - lowest))));
  const bins = d3
    .rollups(
      fine,
      (some) => d3.sum(some, (bin) => bin.weight),
      (bin) => Math.floor(Math.log10(Math.max(1, (bin.from + bin.to) / 2)) * barsInADecade),
    )
    .map(([bar, weight]) => ({ from: 10 ** (bar / barsInADecade), to: 10 ** ((bar + 1) / barsInADecade), weight }));
  const height = d3.scaleLinear([0, d3.max(bins, (bin) => bin.weight) || 1], [0, BASE - TOP]);
  const total = d3.sum(bins, (bin) => bin.weight);
  const svg = d3
    .create("svg")
    .attr("class", "histogram")
    .attr("viewBox", `0 0 ${WIDTH} ${HEIGHT}`)
    .attr("role", "img")
    .attr("aria-label", `Time in queue: median ${duration(p50)}, 99th percentile ${duration(p99)}`);

  for (const bin of bins) {
    const tall = Math.max(1.5, height(bin.weight));
    svg
      .append("rect")
      .attr("x", x(bin.from))
      .attr("width", Math.max(1, x(bin.to) - x(bin.from) - 1))
      .attr("y", BASE - tall)
      .attr("height", tall)
      .append("title")
      .text(`${duration(bin.from)} to ${duration(bin.to)}: ${percent(bin.weight / total)} of elements`);
  }
  const decades = d3.range(lowest, highest + 1, Math.ceil((highest - lowest) / 6)).map((power) => 10 ** power);
  svg
    .append("g")
    .attr("transform", `translate(0,${BASE})`)
    .call(
      d3
        .axisBottom(x)
        .tickValues(decades)
        .tickSize(3)
        .tickFormat((value) => duration(Number(value))),
    );
  for (const { name, value, anchor, offset } of [
    { name: "p50", value: p50, anchor: "end", offset: -2 },
    { name: "p99", value: p99, anchor: "start", offset: 2 },
  ]) {
    svg
      .append("path")
      .attr("class", "mark")
      .attr("d", `M${x(value)} 3V${BASE}`);
    svg
      .append("text")
      .attr("x", x(value) + offset)
      .attr("y", 11)
      .attr("text-anchor", anchor)
      .text(name);
  }
  return svg.node();
}
