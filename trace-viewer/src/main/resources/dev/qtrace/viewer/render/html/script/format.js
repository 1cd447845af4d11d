/** @import {Queue, Reason} from "#page/types.js" */

/** @type {Reason[]} */
export const REASONS = ["full", "empty", "lock", "delay", "blocker"];

/** @type {Record<Reason, string>} */
export const WAITED_FOR = {
  full: "room",
  empty: "an element",
  lock: "the lock",
  delay: "the head to be due",
  blocker: "a permit, lock, future or signal",
};

const threeDigits = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });
const whole = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });

/** @param {number} nanos */
export function duration(nanos) {
  if (nanos >= 7200e9) {
    const minutes = Math.round(nanos / 60e9);
    return `${whole.format(Math.floor(minutes / 60))} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;
  }
  if (nanos >= 120e9) {
    const seconds = Math.round(nanos / 1e9);
    return `${Math.floor(seconds / 60)} min${seconds % 60 ? ` ${seconds % 60} s` : ""}`;
  }
  if (nanos >= 999.5e6) {
    return `${threeDigits.format(nanos / 1e9)} s`;
  }
  if (nanos >= 999.5e3) {
    return `${threeDigits.format(nanos / 1e6)} ms`;
  }
  return nanos >= 999.5 ? `${threeDigits.format(nanos / 1e3)} µs` : `${whole.format(nanos)} ns`;
}

/**
 * A moment on the trace's clock, in the seconds that `--from` and `--to` take.
 *
 * @param {number} nanos
 * @param {number} resolution the smallest difference that should show
 */
export function moment(nanos, resolution) {
  const decimals = Math.min(9, Math.max(0, 9 - Math.floor(Math.log10(Math.max(1, resolution)) + 1e-9)));
  return `${(nanos / 1e9).toFixed(decimals)} s`;
}

/**
 * @param {number} from
 * @param {number} to
 */
export function range(from, to) {
  const resolution = Math.min(1e8, (to - from) / 20);
  return `${moment(from, resolution)} to ${moment(to, resolution)}`;
}

/** @param {number} value */
export function count(value) {
  return whole.format(value);
}

/** @param {number} value */
export function shortCount(value) {
  return value < 10_000 ? whole.format(value) : compact.format(value);
}

/**
 * @param {number} value
 * @param {string} noun
 */
export function counted(value, noun) {
  return `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
}

/**
 * @param {number} elements
 * @param {number} nanos
 */
export function rate(elements, nanos) {
  const perSecond = (elements * 1e9) / Math.max(1, nanos);
  return `${perSecond < 10 ? Number(perSecond.toPrecision(2)) : shortCount(perSecond)}/s`;
}

/** @param {number} share */
export function percent(share) {
  return share > 0 && share < 0.005 ? "<1%" : `${Math.round(share * 100)}%`;
}

/** @param {string} className */
export function simpleName(className) {
  return className.slice(className.lastIndexOf(".") + 1);
}

/**
 * Splits `com.acme.Store.save(Store.java:88)` into `com.acme.`, `Store.save` and `Store.java:88`. Where room
 * is short it is `Store.save:88`, without any outer class.
 *
 * @param {string} frame
 */
export function frameParts(frame) {
  const open = frame.indexOf("(");
  const qualified = open < 0 ? frame : frame.slice(0, open);
  const cut = qualified.lastIndexOf(".", qualified.lastIndexOf(".") - 1) + 1;
  const method = qualified.slice(cut);
  const place = open < 0 ? "" : frame.slice(open + 1).replace(/\)$/, "");
  const inner = method.replace(/^[^.]*\$(?=[A-Z])/, "");
  return { prefix: qualified.slice(0, cut), method, place, brief: inner + (place.match(/:\d+$/)?.[0] ?? "") };
}

/** @param {Queue} queue */
export function capacityWords(queue) {
  if (queue.capacity === undefined) {
    return "no known bound";
  }
  return queue.capacity === 0 ? "hand-off" : `capacity ${count(queue.capacity)}`;
}
