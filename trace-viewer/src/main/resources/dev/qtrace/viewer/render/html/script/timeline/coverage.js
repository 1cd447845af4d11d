/** @typedef {{shares: Float64Array, fill: string | CanvasPattern}} Layer */

/** What rounding leaves of a span that was added and taken away again. */
const NOTHING = 1e-9;
const COLUMNS_IN_A_BLOCK = 32;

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
      const nextBase = share > NOTHING ? used[column] : 0;
      const nextTall = share > NOTHING ? Math.min(height - nextBase, Math.max(1, Math.round(share * height))) : 0;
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

/**
 * Makes layers that are painted from the bottom reach as high as if they were stacked on others. They rise by the mean
 * of a block of columns: a pattern is slow to paint, and would otherwise need a rectangle for each column.
 *
 * @param {Layer[]} layers changed in place
 * @param {Layer[]} under
 * @param {boolean} ofTheRest whether their shares are of the time that `under` leaves free
 */
export function raised(layers, under, ofTheRest) {
  const columns = layers[0]?.shares.length ?? 0;
  for (let first = 0; first < columns; first += COLUMNS_IN_A_BLOCK) {
    const last = Math.min(columns, first + COLUMNS_IN_A_BLOCK);
    const mean = d3.sum(under, ({ shares }) => d3.sum(shares.subarray(first, last))) / (last - first);
    for (let column = first; column < last; column++) {
      let rise = mean;
      for (const { shares } of layers) {
        if (shares[column] > NOTHING) {
          shares[column] = rise + shares[column] * (ofTheRest ? 1 - mean : 1);
          rise = 0;
        }
      }
    }
  }
  return layers;
}
