/** @import {Clock} from "#page/clock.js" */
/** @import {Trace} from "#page/trace.js" */
/** @import {Finding, Item, Replay, Span} from "#page/types.js" */

/**
 * @typedef {object} State
 * @property {[number, number]} range the time shown
 * @property {Finding | undefined} finding the one that is highlighted
 * @property {string | undefined} node the node of a chain whose stack is open
 * @property {Item | undefined} selected
 * @property {string} search
 * @property {number} onlyQueue 0 for all
 * @property {Set<string>} hidden the entries of the legend that are switched off
 * @property {Map<string, boolean>} unfolded the pools and idle groups that the user opened or closed
 * @property {{replay: Replay, index: number} | undefined} step
 * @property {Clock} clock
 * @property {boolean} dark
 */

export const SHORTEST_RANGE = 1000;

/** What the user is looking at. Each part of the page changes it here, and watches the keys that it draws. */
export class View {
  /** @type {{keys: (keyof State)[], listener: () => void}[]} */
  #watchers = [];
  #trace;

  /** @param {Trace} trace */
  constructor(trace) {
    this.#trace = trace;
    /** @type {State} */
    this.state = {
      range: [trace.from, trace.to],
      finding: undefined,
      node: undefined,
      selected: undefined,
      search: "",
      onlyQueue: 0,
      hidden: new Set(),
      unfolded: new Map(),
      step: undefined,
      clock: trace.clock,
      dark: false,
    };
  }

  /**
   * Calls the listener now, and after each change to one of the keys.
   *
   * @param {(keyof State)[]} keys
   * @param {() => void} listener
   */
  watch(keys, listener) {
    this.#watchers.push({ keys, listener });
    listener();
  }

  /** @param {Partial<State>} change */
  set(change) {
    Object.assign(this.state, change);
    for (const { keys, listener } of this.#watchers) {
      if (keys.some((key) => key in change)) {
        listener();
      }
    }
  }

  /**
   * Shows a time range, moved and cut as needed to lie within the trace.
   *
   * @param {number} from
   * @param {number} to
   */
  show(from, to) {
    const trace = this.#trace;
    const length = Math.min(trace.length, Math.max(SHORTEST_RANGE, to - from));
    const start = Math.max(trace.from, Math.min(trace.to - length, (from + to - length) / 2));
    this.set({ range: [start, start + length] });
  }

  showAll() {
    this.show(this.#trace.from, this.#trace.to);
  }

  /**
   * @param {Span} span
   * @param {number} margin on each side, as a share of the span
   */
  showSpan({ start, end }, margin) {
    this.show(start - (end - start) * margin, end + (end - start) * margin);
  }

  /**
   * Pans, if no part of the span is in view.
   *
   * @param {Span} span
   */
  bringIntoView({ start, end }) {
    const [from, to] = this.state.range;
    if (end < from || start > to) {
      this.show(start - (to - from) / 2, start + (to - from) / 2);
    }
  }

  /**
   * @param {number} factor above 1 zooms in
   * @param {number} [anchor] the time that stays in place
   */
  zoom(factor, anchor) {
    const [from, to] = this.state.range;
    const fixed = anchor ?? (from + to) / 2;
    this.show(fixed - (fixed - from) / factor, fixed + (to - fixed) / factor);
  }

  /** @param {number} share of the range shown; above 0 moves to later times */
  pan(share) {
    const [from, to] = this.state.range;
    this.show(from + (to - from) * share, to + (to - from) * share);
  }

  /** @param {number} steps forward, or back if below 0 */
  stepBy(steps) {
    const { step } = this.state;
    if (step) {
      const index = Math.max(0, Math.min(step.replay.steps.length - 1, step.index + steps));
      this.set({ step: { replay: step.replay, index } });
    }
  }
}
