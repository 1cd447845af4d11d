/** @import {Span} from "#page/types.js" */

/** @typedef {"utc" | "local" | "trace"} Zone */

const SECOND = 1e9;
const DAY_MILLIS = 86_400_000;
/** Seconds between the ticks of an axis that shows the time of day. */
const ROUND_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 43_200, 86_400];

/** Tells a time of the trace as the time of day, or as the seconds since the trace's start. */
export class Clock {
  /** From midnight to the trace's time 0, in nanoseconds. */
  #offset = 0;

  /**
   * @param {string | undefined} startedAt without it there is no time of day, whatever the zone
   * @param {Zone} zone
   */
  constructor(startedAt, zone) {
    const started = new Date(startedAt ?? Number.NaN);
    /** @type {Zone} */
    this.zone = Number.isNaN(started.getTime()) ? "trace" : zone;
    /** `UTC` or `UTC+01:00`; empty for the trace's own clock. */
    this.name = "";
    if (this.zone !== "trace") {
      const minutes = zone === "local" ? -started.getTimezoneOffset() : 0;
      const ahead = new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16);
      this.name = minutes === 0 ? "UTC" : `UTC${minutes < 0 ? "-" : "+"}${ahead}`;
      this.#offset = ((started.getTime() + minutes * 60_000) % DAY_MILLIS) * 1e6;
    }
  }

  /**
   * `09:05:24.120` or `12.400 s`.
   *
   * @param {number} nanos
   * @param {number} resolution the smallest difference that should show
   */
  moment(nanos, resolution) {
    const decimals = Math.min(9, Math.max(0, 9 - Math.floor(Math.log10(Math.max(1, resolution)) + 1e-9)));
    const seconds = ((nanos + this.#offset) / SECOND).toFixed(decimals);
    if (this.zone === "trace") {
      return `${seconds} s`;
    }
    const [whole, fraction] = seconds.split(".");
    return new Date((Number(whole) * 1000) % DAY_MILLIS).toISOString().slice(11, 19) + (fraction ? `.${fraction}` : "");
  }

  /** @param {Span} span */
  range({ start, end }) {
    const resolution = Math.min(1e8, (end - start) / 20 || 1e6);
    return `${this.moment(start, resolution)} to ${this.moment(end, resolution)} ${this.name}`.trim();
  }

  /**
   * About `wanted` times that are round on this clock, and the step between them.
   *
   * @param {number} from
   * @param {number} to
   * @param {number} wanted
   */
  ticks(from, to, wanted) {
    const decimal = d3.tickStep(from, to, wanted);
    const round = this.zone !== "trace" && decimal > SECOND && ROUND_STEPS.find((step) => step * SECOND >= decimal);
    const step = round ? round * SECOND : decimal;
    const first = Math.ceil((from + this.#offset) / step) * step - this.#offset;
    return { step, ticks: d3.range(first, to, step) };
  }
}
