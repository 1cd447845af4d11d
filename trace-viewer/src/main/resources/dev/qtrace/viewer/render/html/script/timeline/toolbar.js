/** @import {Trace} from "#page/trace.js" */
/** @import {Reason, Thread} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { Clock } from "#page/clock.js";
import { button, byId, element, fill, swatch, typedById } from "#page/dom.js";
import { count, duration, isIdle, REASONS, WAITED_FOR } from "#page/format.js";

/** @type {Record<Reason, string>} */
const LEGEND = { full: "room", lock: "lock", lease: "resource", blocker: "result", empty: "idle", delay: "not due" };

/**
 * Search, the queue filter, the legend whose entries are switches, and the zoom buttons.
 *
 * @param {Trace} trace
 * @param {View} view
 */
export function showToolbar(trace, view) {
  const search = typedById("search", HTMLInputElement);
  search.addEventListener("input", () => view.set({ search: search.value }));
  const filter = typedById("queue-filter", HTMLSelectElement);
  fill(filter, new Option("All queues", "0"), ...trace.data.queues.map(({ name, id }) => new Option(name, String(id))));
  filter.addEventListener("change", () => view.set({ onlyQueue: Number(filter.value) }));
  view.watch(["search", "onlyQueue"], () => {
    if (search.value !== view.state.search) {
      search.value = view.state.search;
    }
    filter.value = String(view.state.onlyQueue);
  });

  byId("zoom-in").addEventListener("click", () => view.zoom(2));
  byId("zoom-out").addEventListener("click", () => view.zoom(0.5));
  byId("zoom-all").addEventListener("click", () => view.showAll());
  showLegend(trace, view);
  showClockChoice(trace, view);
  view.watch(["range", "clock"], () => showRange(trace, view));
}

/**
 * @param {Trace} trace
 * @param {View} view
 */
function showClockChoice(trace, view) {
  const choice = typedById("clock", HTMLSelectElement);
  const zones = /** @type {const} */ (["utc", "local", "trace"]);
  const clocks = zones.map((zone) => new Clock(trace.data.about.startedAt, zone));
  const names = ["UTC", `Local (${clocks[1].name})`, "Since the start"];
  fill(choice, ...zones.map((zone, index) => new Option(names[index], zone)));
  choice.disabled = trace.clock.zone === "trace";
  choice.addEventListener("change", () => view.set({ clock: clocks[choice.selectedIndex] }));
  view.watch(["clock"], () => {
    choice.value = view.state.clock.zone;
  });
}

/**
 * @param {Trace} trace
 * @param {View} view
 */
function showLegend(trace, view) {
  const any = (/** @type {(thread: Thread) => boolean} */ test) => trace.data.threads.some(test);
  const entry = (/** @type {string} */ key, /** @type {string} */ text, /** @type {string} */ meaning) => {
    const toggle = () => {
      const hidden = new Set(view.state.hidden);
      view.set({ hidden: hidden.delete(key) ? hidden : hidden.add(key) });
    };
    const made = button("legend-entry", toggle, key === "arrows" ? "↓ " : swatch(key), text);
    view.watch(["hidden"], () => made.setAttribute("aria-pressed", String(!view.state.hidden.has(key))));
    made.dataset.key = key;
    made.title = `${meaning}. Click to hide or show.`;
    return made;
  };
  const hatched = element("span", "legend-entry", swatch("hatched"), "totals only");
  hatched.title = "Wait time that is known from the totals, without its single waits";
  const has = (/** @type {string} */ wanted) =>
    any(({ waits, runs, unlisted }) =>
      [waits, runs, unlisted].some((bars) => bars.some(({ reason }) => reason === wanted)),
    );
  const entries = (/** @type {Reason[]} */ reasons) =>
    reasons.filter(has).map((reason) => entry(reason, LEGEND[reason], `Waiting for ${WAITED_FOR[reason]}`));
  const owed = entries(REASONS.filter((reason) => !isIdle(reason)));
  fill(
    byId("legend"),
    owed.length > 0 && element("span", "legend-group", element("span", "muted", "Waits for"), ...owed),
    ...entries(REASONS.filter(isIdle)),
    has("working") && entry("working", "in code", "Where the thread ran, slept or did I/O"),
    trace.data.pauses.length > 0 && entry("pause", "GC", "The collector held the JVM"),
    trace.data.shortages.length > 0 && entry("shortage", "no CPU", "Threads were runnable and did not run"),
    any((thread) => thread.unlisted.length > 0) && hatched,
    any((thread) => thread.waits.some((wait) => wait.wokenBy || wait.holder)) &&
      entry("arrows", "woken by", "Arrows from the waker to the woken, once zoomed in far enough"),
  );
}

/**
 * Says what is in view and, if the page lacks waits that the trace has, the command that shows them.
 *
 * @param {Trace} trace
 * @param {View} view
 */
function showRange(trace, view) {
  const [from, to] = view.state.range;
  const leftOut = trace.data.waitsLeftOut;
  const options = `--from ${Math.max(0, Math.floor(from / 1e6)) / 1e3}s --to ${Math.ceil(to / 1e6) / 1e3}s`;
  const hint =
    to - from < trace.length ? ["For more of those in view, run qtrace view with ", element("code", "", options)] : [];
  fill(
    byId("range"),
    `${duration(to - from)}, from ${view.state.clock.range({ start: from, end: to })}`,
    leftOut > 0 && element("span", "", ` · ${count(leftOut)} shorter waits are left out. `, ...hint),
  );
  Object.assign(byId("range").dataset, { from, to });
}
