/** @import {Trace} from "#page/trace.js" */
/** @import {Thread} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { button, byId, element, fill, swatch, typedById } from "#page/dom.js";
import { count, duration, REASONS, range, WAITED_FOR } from "#page/format.js";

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
  view.watch(["range"], () => showRange(trace, view));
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
      const shown = hidden.delete(key);
      made.setAttribute("aria-pressed", String(shown));
      view.set({ hidden: shown ? hidden : hidden.add(key) });
    };
    const made = button("legend-entry", toggle, key === "arrows" ? "↓ " : swatch(key), text);
    made.setAttribute("aria-pressed", "true");
    made.dataset.key = key;
    made.title = `${meaning}. Click to hide or show.`;
    return made;
  };
  const hatched = element("span", "legend-entry", swatch("hatched"), "totals only");
  hatched.title = "Wait time that is known from the totals, without its single waits";
  fill(
    byId("legend"),
    ...REASONS.filter((reason) =>
      any((thread) => thread.waitNanos[reason] > 0 || thread.waits.some((wait) => wait.reason === reason)),
    ).map((reason) => entry(reason, reason, `Waiting for ${WAITED_FOR[reason]}`)),
    any((thread) => thread.runs.some((run) => !run.blocked)) &&
      entry("working", "in code", "Where samples found the thread, outside a queue's waits"),
    any((thread) => thread.runs.some((run) => run.blocked)) &&
      entry("blocked", "seen blocked", "Sampled while waiting for a monitor, a lock, a future or a join"),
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
  const leftOut = d3.sum(trace.data.rationing, (rationing) => rationing.leftOut);
  const options = `--from ${Math.max(0, Math.floor(from / 1e6)) / 1e3}s --to ${Math.ceil(to / 1e6) / 1e3}s`;
  const hint =
    to - from < trace.length ? ["For more of those in view, run qtrace view with ", element("code", "", options)] : [];
  fill(
    byId("range"),
    `${duration(to - from)}, from ${range(from, to)}`,
    leftOut > 0 && element("span", "", ` · ${count(leftOut)} shorter waits are left out. `, ...hint),
  );
  Object.assign(byId("range").dataset, { from, to });
}
