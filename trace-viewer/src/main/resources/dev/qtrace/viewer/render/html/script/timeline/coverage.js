/** @typedef {{shares: Float64Array, fill: string | CanvasPattern}} Layer */

/** How much of each column of the plot a set of spans covers. Adding a span takes the same time however wide it is. */
export class Coverage {
  /** Pixels. Two keep the noise down, and halve the painting. */
  static COLUMN = 2;

  /** @type {Float64Array | undefined} most stay empty, so it is made on first use */
  #changes;
  #columns;

  /** @param {number} width in pixels */
  constructor(width) {
    this.#columns = Math.ceil(width / Coverage.COLUMN);
  }

  /**
   * @param {number} left in pixels
   * @param {number} right
   * @param {number} weight
   */
  add(left, right, weight) {
    this.#changes ??= new Float64Array(this.#columns + 2);
    this.#change(this.#changes, left, weight);
    this.#change(this.#changes, right, -weight);
  }

  /**
   * Uses the coverage up.
   *
   * @param {() => string | CanvasPattern} fill
   * @returns {Layer[]} one with the weighted share of each column, or none if nothing was added
   */
  toLayers(fill) {
    const shares = this.#changes;
    if (!shares) {
      return [];
    }
    this.#changes = undefined;
    for (let column = 1; column < shares.length; column++) {
      shares[column] += shares[column - 1];
    }
    return [{ shares, fill: fill() }];
  }

  /**
   * @param {Float64Array} changes
   * @param {number} x
   * @param {number} weight
   */
  #change(changes, x, weight) {
    const position = Math.max(0, Math.min(this.#columns, x / Coverage.COLUMN));
    const column = Math.floor(position);
    changes[column] += weight * (column + 1 - position);
    changes[column + 1] += weight * (position - column);
  }
}

/**
 * Paints layers of shares as stacked columns. Anything above zero gets a pixel, so that it can be found.
 *
 * @param {CanvasRenderingContext2D} context
 * @param {Layer[]} layers from the bottom up
 * @param {number} bottom
 * @param {number} height
 */
export function paintColumns(context, layers, bottom, height) {
  const used = new Uint8Array(layers[0]?.shares.length ?? 0);
  for (const { shares, fill } of layers) {
    context.fillStyle = fill;
    let start = 0;
    let base = 0;
    let tall = 0;
    for (let column = 0; column <= shares.length; column++) {
      const share = column < shares.length ? shares[column] : 0;
      const nextBase = share > 1e-9 ? used[column] : 0;
      const nextTall = share > 1e-9 ? Math.min(height - nextBase, Math.max(1, Math.round(share * height))) : 0;
      if (nextBase !== base || nextTall !== tall) {
        if (tall > 0) {
          context.fillRect(start * Coverage.COLUMN, bottom - base - tall, (column - start) * Coverage.COLUMN, tall);
        }
        start = column;
        base = nextBase;
        tall = nextTall;
      }
      if (tall > 0) {
        used[column] += tall;
      }
    }
  }
}
