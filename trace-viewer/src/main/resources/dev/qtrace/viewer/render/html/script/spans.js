/** @import {Span} from "#page/types.js" */

/** @type {WeakMap<Span[], Float64Array>} */
const reaches = new WeakMap();

/**
 * The indexes, from and before, of the spans that can touch a time range. Spans may overlap, so the search runs on
 * the furthest end so far, and a span between the two indexes can still end before the range.
 *
 * @param {Span[]} spans sorted by start
 * @param {number} from
 * @param {number} to
 * @returns {[number, number]}
 */
function indexesWithin(spans, from, to) {
  let reach = reaches.get(spans);
  if (!reach) {
    let furthest = Number.NEGATIVE_INFINITY;
    reach = Float64Array.from(spans, (span) => {
      furthest = Math.max(furthest, span.end);
      return furthest;
    });
    reaches.set(spans, reach);
  }
  return [d3.bisectLeft(reach, from), d3.bisector((/** @type {Span} */ span) => span.start).right(spans, to)];
}

/**
 * @template {Span} Kind
 * @param {Kind[]} spans sorted by start
 * @param {number} from
 * @param {number} to
 * @param {(span: Kind) => void} visit
 */
export function eachWithin(spans, from, to, visit) {
  const [first, last] = indexesWithin(spans, from, to);
  for (let index = first; index < last; index++) {
    if (spans[index].end >= from) {
      visit(spans[index]);
    }
  }
}

/**
 * The span at a time, or else the nearest within `slack`.
 *
 * @template {Span} Kind
 * @param {Kind[]} spans sorted by start
 * @param {number} time
 * @param {number} slack
 * @param {(span: Kind) => boolean} wanted
 */
export function nearest(spans, time, slack, wanted = () => true) {
  /** @type {Kind | undefined} */
  let best;
  let bestDistance = Number.POSITIVE_INFINITY;
  eachWithin(spans, time - slack, time + slack, (span) => {
    const distance = Math.max(0, span.start - time, time - span.end);
    if (distance <= bestDistance && wanted(span)) {
      best = span;
      bestDistance = distance;
    }
  });
  return best;
}
