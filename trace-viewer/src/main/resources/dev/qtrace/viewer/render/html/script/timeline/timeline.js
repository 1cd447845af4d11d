/** @import {Row} from "#page/timeline/rows.js" */
/** @import {Trace} from "#page/trace.js" */
/** @import {Item} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { byId, typedById } from "#page/dom.js";
import { readPalette } from "#page/theme.js";
import { bindGestures } from "#page/timeline/gestures.js";
import { itemAt } from "#page/timeline/hit-test.js";
import { showLabels } from "#page/timeline/labels.js";
import { paint } from "#page/timeline/paint.js";
import { isHighlighted, layOutRows, rowOf } from "#page/timeline/rows.js";
import { Ruler } from "#page/timeline/ruler.js";
import { Scene } from "#page/timeline/scene.js";
import { showToolbar } from "#page/timeline/toolbar.js";
import { showTooltip } from "#page/timeline/tooltip.js";

/**
 * Queues and threads on one clock. The labels scroll; the canvas beside them is only as tall as the window, stays in
 * place, and is painted anew for each frame.
 */
export class Timeline {
  #trace;
  #view;
  #ruler;
  #plot = typedById("plot", HTMLCanvasElement);
  #scroller = byId("scroller");
  #palette = readPalette();
  #font = `11px ${getComputedStyle(document.body).fontFamily}`;
  /** @type {Row[]} */
  #rows = [];
  /** @type {MouseEvent | undefined} */
  #pointer;
  #frameRequested = false;

  /**
   * @param {Trace} trace
   * @param {View} view
   */
  constructor(trace, view) {
    this.#trace = trace;
    this.#view = view;
    this.#ruler = new Ruler(trace, view);
    showToolbar(trace, view);
    view.watch(["search", "onlyQueue", "unfolded", "finding", "selected"], () => this.#layOut());
    view.watch(["finding"], () => this.#scrollTo(this.#rows.find((row) => isHighlighted(view.state, row))));
    view.watch(["selected"], () => this.#scrollTo(view.state.selected && rowOf(this.#rows, view.state.selected)));
    view.watch(["range", "hidden", "step", "clock"], () => this.#requestFrame());
    view.watch(["dark"], () => {
      this.#palette = readPalette();
      this.#requestFrame();
    });
    const resized = bindGestures(trace, view, this.#plot);
    new ResizeObserver(() => {
      resized();
      this.#requestFrame();
    }).observe(this.#scroller);
    this.#scroller.addEventListener("scroll", () => this.#requestFrame());
    this.#bindPointer();
    this.#draw();
  }

  /** From the top. */
  rows() {
    return this.#rows;
  }

  /** The time under the pointer, if it is over the plot. */
  pointerTime() {
    return this.#pointer && this.#locate(this.#pointer).time;
  }

  #bindPointer() {
    const follow = (/** @type {MouseEvent | undefined} */ pointer) => {
      this.#pointer = pointer;
      this.#requestFrame();
    };
    this.#plot.addEventListener("pointermove", (event) => follow(event.buttons ? undefined : event));
    this.#plot.addEventListener("pointerleave", () => follow(undefined));
    this.#plot.addEventListener("click", (event) => {
      const { row, item } = this.#locate(event);
      follow(undefined);
      if (row && "key" in row) {
        this.#view.set({ unfolded: new Map(this.#view.state.unfolded).set(row.key, !row.open) });
      } else {
        this.#view.set({ selected: item });
      }
    });
  }

  /**
   * @param {MouseEvent} event
   * @returns {{time: number, row: Row | undefined, item: Item | undefined}}
   */
  #locate(event) {
    const { state } = this.#view;
    const box = this.#plot.getBoundingClientRect();
    const pixel = (state.range[1] - state.range[0]) / box.width;
    const time = state.range[0] + (event.clientX - box.left) * pixel;
    const y = event.clientY - box.top + this.#scroller.scrollTop;
    const row = this.#rows.find(({ top, height }) => y >= top && y < top + height);
    return { time, row, item: row && itemAt(this.#trace, state, row, time, pixel) };
  }

  #layOut() {
    this.#rows = layOutRows(this.#trace, this.#view.state);
    showLabels(this.#trace, this.#view, this.#rows);
    this.#requestFrame();
  }

  /** @param {Row | undefined} row */
  #scrollTo(row) {
    const { scrollTop, clientHeight } = this.#scroller;
    if (row && (row.top < scrollTop || row.top + row.height > scrollTop + clientHeight)) {
      this.#scroller.scrollTop = row.top - clientHeight / 3;
    }
  }

  #requestFrame() {
    if (!this.#frameRequested) {
      this.#frameRequested = true;
      requestAnimationFrame(() => {
        this.#frameRequested = false;
        this.#draw();
      });
    }
  }

  #draw() {
    const plot = this.#plot;
    const context = plot.getContext("2d", { alpha: false });
    const { scrollTop: top, clientHeight: height } = this.#scroller;
    const width = plot.clientWidth;
    if (!context || width === 0) {
      return;
    }
    const [pixelsWide, pixelsHigh] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (plot.width !== pixelsWide || plot.height !== pixelsHigh) {
      plot.width = pixelsWide;
      plot.height = pixelsHigh;
    }
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, -Math.round(top * devicePixelRatio));
    context.font = this.#font;
    context.textBaseline = "middle";
    context.imageSmoothingEnabled = false;

    const hovered = this.#pointer && this.#locate(this.#pointer).item;
    const scene = new Scene(context, width, this.#palette, this.#trace, this.#view.state);
    paint(scene, this.#rows, { top, bottom: top + height + 1, ticks: this.#ruler.draw(width), hovered });
    plot.style.cursor = hovered ? "pointer" : "";
    showTooltip(this.#trace, this.#view.state.clock, hovered, this.#pointer ?? { clientX: 0, clientY: 0 });
  }
}
