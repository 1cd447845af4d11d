/** @import {Trace} from "#page/trace.js" */
/** @import {View} from "#page/view.js" */
import { element } from "#page/dom.js";
import { SHORTEST_RANGE } from "#page/view.js";

/**
 * Drag, wheel, pinch and Shift + drag on the plot. The plain wheel is left to scroll the rows.
 *
 * @param {Trace} trace
 * @param {View} view
 * @param {HTMLCanvasElement} plot
 * @returns {() => void} to call when the plot's width has changed
 */
export function bindGestures(trace, view, plot) {
  const whole = () => d3.scaleLinear([trace.from, trace.to], [0, plot.clientWidth]);
  const target = d3.select(/** @type {Element} */ (plot));
  const zoom = d3
    .zoom()
    .scaleExtent([1, trace.length / SHORTEST_RANGE])
    .duration(0)
    .clickDistance(3)
    .filter((event) => (event.type === "wheel" ? event.ctrlKey || event.metaKey : !event.button && !event.shiftKey))
    .wheelDelta((event) => Math.max(-0.6, Math.min(0.6, -event.deltaY * (event.deltaMode ? 0.2 : 0.015))))
    .on("zoom", (/** @type {d3.D3ZoomEvent<Element, unknown>} */ { transform }) => {
      if (!syncing) {
        const [from, to] = transform.rescaleX(whole()).domain();
        view.show(from, to);
      }
    });
  let syncing = false;
  const sync = () => {
    const [from, to] = view.state.range;
    syncing = true;
    zoom.translateExtent([
      [0, 0],
      [plot.clientWidth, plot.clientHeight],
    ]);
    target.call(zoom.transform, d3.zoomIdentity.scale(trace.length / (to - from)).translate(-whole()(from), 0));
    syncing = false;
  };
  target.call(zoom);
  view.watch(["range"], sync);

  plot.addEventListener(
    "wheel",
    (event) => {
      const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
      if (!event.ctrlKey && (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY))) {
        event.preventDefault();
        view.pan(sideways / plot.clientWidth);
      }
    },
    { passive: false },
  );
  bindRangeDrag(view, plot);
  return sync;
}

/**
 * @param {View} view
 * @param {HTMLCanvasElement} plot
 */
function bindRangeDrag(view, plot) {
  const band = element("div", "range-band");
  let start = 0;
  const ends = (/** @type {{sourceEvent: MouseEvent}} */ { sourceEvent }) =>
    d3.sort([start, Math.max(0, Math.min(plot.clientWidth, d3.pointer(sourceEvent, plot)[0]))]);
  const drag = d3
    .drag()
    .filter((event) => event.shiftKey && !event.button)
    .on("start", ({ sourceEvent }) => {
      [start] = d3.pointer(sourceEvent, plot);
    })
    .on("drag", (event) => {
      const [left, right] = ends(event);
      const box = plot.getBoundingClientRect();
      band.style.inset = `${box.top}px auto auto ${box.left + left}px`;
      band.style.width = `${right - left}px`;
      band.style.height = `${box.height}px`;
      document.body.append(band);
    })
    .on("end", (event) => {
      band.remove();
      const [left, right] = ends(event);
      const time = d3.scaleLinear([0, plot.clientWidth], view.state.range);
      if (right - left > 3) {
        view.show(time(left), time(right));
      }
    });
  d3.select(/** @type {Element} */ (plot)).call(drag);
}
