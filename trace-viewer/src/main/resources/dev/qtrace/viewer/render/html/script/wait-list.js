/** @import {Trace} from "#page/trace.js" */
/** @import {Item, Run, Thread, Wait} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { button, clipped, element, facts, swatch } from "#page/dom.js";
import { showsBar } from "#page/filter.js";
import { duration, isIdle, lengthWords, REASONS, WAITED_FOR } from "#page/format.js";
import { eachWithin } from "#page/spans.js";

export const WAITS_LISTED = 8;

/**
 * The longest waits in view in which a thread had work in hand, or which a finding is about.
 *
 * @param {Trace} trace
 * @param {View} view
 * @param {Thread[]} threads
 * @param {number} forEachThread
 */
export function waitList(trace, view, threads, forEachThread) {
  const length = (/** @type {Wait | Run} */ bar) => bar.end - bar.start;
  const starved = new Set(trace.problems.filter(({ kind }) => kind === "dead-producer").map(({ queue }) => queue));
  const counts = (/** @type {Wait | Run} */ bar) =>
    bar.reason !== "working" && (!isIdle(bar.reason) || (bar.queue !== 0 && starved.has(bar.queue)));
  const candidates = threads.flatMap((thread) => {
    /** @type {{thread: Thread, bar: Wait | Run, item: Item}[]} */
    const longest = [];
    const consider = (/** @type {Wait | Run} */ bar, /** @type {() => Item} */ item) => {
      const least = longest.length < forEachThread ? -1 : length(longest[forEachThread - 1].bar);
      if (length(bar) > least && counts(bar) && showsBar(view.state, bar)) {
        longest.push({ thread, bar, item: item() });
        longest.sort((first, second) => length(second.bar) - length(first.bar)).splice(forEachThread);
      }
    };
    eachWithin(thread.waits, ...view.state.range, (wait) => consider(wait, () => ({ type: "wait", thread, wait })));
    eachWithin(thread.runs, ...view.state.range, (run) => consider(run, () => ({ type: "run", thread, run })));
    return longest;
  });
  const rows = d3
    .sort(candidates, ({ bar }) => -length(bar))
    .slice(0, WAITS_LISTED)
    .map(({ thread, bar, item }) =>
      button(
        "listed-wait",
        () => view.set({ selected: item }),
        swatch(bar.reason),
        clipped("", thread.name),
        element("b", "", `${item.type === "run" ? "seen for " : ""}${lengthWords(bar)}`),
        clipped("muted", trace.awaitedName(bar)),
      ),
    );
  return rows.length > 0 ? element("div", "", ...rows) : element("p", "muted", "None is in view.");
}

/**
 * The time in view for which a thread waited, by what it waited for. Samples are left out.
 *
 * @param {View} view
 * @param {Thread} thread
 */
export function timeWaited({ state: { range } }, thread) {
  const [from, to] = range;
  const nanos = new Map(REASONS.map((reason) => [reason, 0]));
  const add = (/** @type {Wait | Thread["unlisted"][number]} */ { start, end, reason }, share = 1) =>
    nanos.set(reason, (nanos.get(reason) ?? 0) + share * (Math.min(to, end) - Math.max(from, start)));
  eachWithin(thread.waits, from, to, (wait) => add(wait));
  eachWithin(thread.unlisted, from, to, (part) => add(part, part.nanos / (part.end - part.start)));
  const waited = [...nanos].filter(([, time]) => time > 0);
  return waited.length > 0
    ? facts(
        waited.map(([reason, time]) => [
          element("span", "", swatch(reason), `For ${WAITED_FOR[reason]}`),
          duration(time),
        ]),
      )
    : element("p", "muted", "No wait is in view.");
}
