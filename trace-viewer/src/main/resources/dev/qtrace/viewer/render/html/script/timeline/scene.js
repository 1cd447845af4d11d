/** @import {Colour, Palette} from "#page/theme.js" */
/** @import {Trace} from "#page/trace.js" */
/** @import {State} from "#page/view.js" */

export const SMALLEST_LABEL = 34;

/** One frame of the plot: the canvas, the clock's scale and the brushes that the painters share. */
export class Scene {
  /** @type {Map<Colour, CanvasPattern | string>} */
  #hatches = new Map();
  #pixelsPerNano;

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {number} width
   * @param {Palette} palette
   * @param {Trace} trace
   * @param {State} state
   */
  constructor(context, width, palette, trace, state) {
    this.context = context;
    this.width = width;
    this.palette = palette;
    this.trace = trace;
    this.state = state;
    this.from = state.range[0];
    this.to = state.range[1];
    this.#pixelsPerNano = width / (this.to - this.from);
  }

  /**
   * Held just outside the plot, because a canvas draws huge shapes badly.
   *
   * @param {number} time
   */
  x(time) {
    return Math.max(-8, Math.min(this.width + 8, (time - this.from) * this.#pixelsPerNano));
  }

  /**
   * Hatching always means the same: something happened here, and the detail is not known.
   *
   * @param {Colour} colour
   */
  hatch(colour) {
    let pattern = this.#hatches.get(colour);
    if (!pattern) {
      const tile = new OffscreenCanvas(6, 6);
      const brush = tile.getContext("2d");
      if (brush) {
        brush.fillStyle = brush.strokeStyle = this.palette[colour];
        brush.lineWidth = 1.4;
        brush.stroke(new Path2D("M-1 1L1 -1M-1 7L7 -1M5 7L7 5"));
        brush.globalAlpha = 0.25;
        brush.fillRect(0, 0, 6, 6);
      }
      pattern = this.context.createPattern(tile, "repeat") ?? this.palette[colour];
      this.#hatches.set(colour, pattern);
    }
    return pattern;
  }

  /**
   * Writes in a bar the first of the texts that fits, if any does.
   *
   * @param {() => string[]} texts longest first
   * @param {number} left
   * @param {number} right
   * @param {number} middle
   * @param {Colour} colour
   */
  label(texts, left, right, middle, colour) {
    const start = Math.max(0, left) + 5;
    const room = Math.min(this.width, right) - start - 3;
    if (room >= SMALLEST_LABEL) {
      const text = texts().find((candidate) => this.context.measureText(candidate).width <= room);
      this.context.fillStyle = this.palette[colour];
      this.context.fillText(text ?? "", start, middle + 0.5);
    }
  }

  /**
   * Text that stays readable on top of a chart.
   *
   * @param {string} text
   * @param {number} left
   * @param {number} middle
   * @param {Colour} colour
   */
  caption(text, left, middle, colour = "muted") {
    const { context, palette } = this;
    context.globalAlpha = 0.88;
    context.fillStyle = palette.surface;
    context.fillRect(left - 3, middle - 6, context.measureText(text).width + 6, 12);
    context.globalAlpha = 1;
    context.fillStyle = palette[colour];
    context.fillText(text, left, middle + 0.5);
  }
}
