/** @import {Queue, Reason, Span} from "#page/types.js" */

/** @type {Reason[]} */
export const REASONS = ["full", "lock", "lease", "blocker", "empty", "delay"];

/** @type {Record<Reason, string>} */
export const WAITED_FOR = {
  full: "room",
  lock: "a lock",
  lease: "a free resource",
  blocker: "a result or signal",
  empty: "work",
  delay: "its time",
};

/**
 * Whether a thread that waits for this has no work in hand.
 *
 * @param {string} reason
 */
export function isIdle(reason) {
  return reason === "empty" || reason === "delay";
}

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
 * The length of a wait or call, which is only a least one if its start or its end was not seen.
 *
 * @param {Span & {open?: boolean, earlier?: boolean}} call
 */
export function lengthWords({ start, end, open, earlier }) {
  return `${open || earlier ? "at least " : ""}${duration(end - start)}`;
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
  return perSecond((elements * 1e9) / Math.max(1, nanos));
}

/** @param {number} value */
export function perSecond(value) {
  return `${rough(value)}/s`;
}

/**
 * Rounded as in the report.
 *
 * @param {number} value
 */
export function rough(value) {
  return value > 0 && value < 9.95 ? value.toFixed(1) : shortCount(value);
}

/** @param {string} kind of a finding */
export function kindWords(kind) {
  return kind.replace("-", " ");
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
