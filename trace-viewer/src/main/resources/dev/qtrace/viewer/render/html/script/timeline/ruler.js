/** @import {Trace} from "#page/trace.js" */
/** @import {Stretch} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { typedById } from "#page/dom.js";
import { LOWEST_CEILING } from "#page/timeline/paint-queue.js";

const OVERVIEW_HEIGHT = 26;
const PIXELS_FOR_EACH_TICK = 110;
const PIXELS_FOR_EACH_CHARACTER = 7;

/** Above the plot: the whole trace with the part in view marked, and the clock. */
export class Ruler {
  #trace;
  #view;
  #overview = d3.select(typedById("overview", SVGSVGElement));
  #axis = d3.select(typedById("axis", SVGSVGElement)).append("g").attr("transform", "translate(0,19)");
  #chart = this.#overview.append("g");
  #window = this.#overview.append("g");
  #brush = d3.brushX();
  #whole = d3.scaleLinear();
  #width = 0;
  #brushing = false;

  /**
   * @param {Trace} trace
   * @param {View} view
   */
  constructor(trace, view) {
    this.#trace = trace;
    this.#view = view;
    this.#brush.on("start brush end", ({ type, selection, sourceEvent }) => {
      if (!sourceEvent) {
        return;
      }
      this.#brushing = type !== "end";
      if (selection && selection[1] > selection[0]) {
        view.show(this.#whole.invert(selection[0]), this.#whole.invert(selection[1]));
      } else if (type === "end") {
        view.showAll();
      }
    });
  }

  /**
   * @param {number} width of the plot
   * @returns {number[]} the times of the ticks
   */
  draw(width) {
    if (width !== this.#width) {
      this.#width = width;
      this.#drawOverview(width);
    }
    const [from, to] = this.#view.state.range;
    if (!this.#brushing) {
      const left = Math.min(width - 2, this.#whole(from));
      const zoomed = to - from < this.#trace.length;
      this.#window.call(this.#brush.move, zoomed ? [left, Math.max(left + 2, this.#whole(to))] : null);
    }
    const scale = d3.scaleLinear([from, to], [0, width]);
    const wanted = Math.max(2, width / PIXELS_FOR_EACH_TICK);
    const { clock } = this.#view.state;
    const { ticks, step } = clock.ticks(from, to, wanted);
    const labelWidth = clock.moment(to, step).length * PIXELS_FOR_EACH_CHARACTER;
    const axis = d3
      .axisTop(scale)
      .tickValues(ticks.filter((tick) => scale(tick) < width - labelWidth))
      .tickSize(14)
      .tickSizeOuter(0)
      .tickFormat((tick) => clock.moment(Number(tick), step));
    this.#axis.call(axis).attr("text-anchor", "start").selectAll("text").attr("x", 4).attr("y", -4);
    return ticks;
  }

  /** @param {number} width */
  #drawOverview(width) {
    const trace = this.#trace;
    const x = this.#whole.domain([trace.from, trace.to]).range([0, width]);
    this.#window.call(
      this.#brush.extent([
        [0, 0],
        [width, OVERVIEW_HEIGHT],
      ]),
    );
    this.#chart.selectChildren().remove();
    const queue = trace.data.queues.find((candidate) => candidate.maxDepth > 0);

    if (queue) {
      const y = d3
        .scaleLinear(
          [0, Math.max(queue.maxDepth, Math.min(queue.capacity ?? LOWEST_CEILING, LOWEST_CEILING))],
          [OVERVIEW_HEIGHT, 6],
        )
        .clamp(true);
      const corners = (/** @type {Stretch} */ { start, end, maxDepth }) =>
        /** @type {[number, number][]} */ ([start, end].map((time) => [x(time), y(maxDepth)]));
      const area = d3
        .area()
        .y0(OVERVIEW_HEIGHT)
        .y1((corner) => corner[1]);
      this.#chart
        .append("path")
        .attr("class", "overview-depth")
        .attr("d", area(queue.series.flatMap(corners)));
      for (const { start, end } of queue.series.filter(({ unseen }) => unseen)) {
        this.#chart
          .append("path")
          .attr("class", "overview-unknown")
          .attr("d", `M${x(start)} ${OVERVIEW_HEIGHT / 2 + 3}H${x(end)}`);
      }
    }
    for (const { severity, support, start, end } of trace.problems.toReversed()) {
      for (const episode of support.episodes.length > 1 ? support.episodes : [{ start, end }]) {
        this.#chart
          .append("rect")
          .attr("class", severity)
          .attr("x", x(episode.start))
          .attr("width", Math.max(3, x(episode.end) - x(episode.start)))
          .attr("height", 3);
      }
    }
  }
}
