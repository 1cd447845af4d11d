/** @import {Trace} from "#page/trace.js" */
/** @import {State, View} from "#page/view.js" */
import { Clock } from "#page/clock.js";
import { byId } from "#page/dom.js";
import { itemOf, keyOf } from "#page/items.js";

/** A drag or a turn of the wheel is one entry of the history, made when it rests. */
const SETTLE_MILLIS = 250;

/**
 * Keeps the view in the address's fragment, so that Reload, Back and a copied link bring it back.
 *
 * @param {Trace} trace
 * @param {View} view
 */
export function bindAddress(trace, view) {
  let settling = 0;
  const record = () => {
    const before = new URLSearchParams(location.hash.slice(1));
    const now = written(trace, view.state);
    if (`${now}` !== `${before}`) {
      const typing = before.has("search") && now.has("search") && before.get("search") !== now.get("search");
      history[typing ? "replaceState" : "pushState"](null, "", `#${now}`);
    }
  };
  const restore = () => {
    const address = new URLSearchParams(location.hash.slice(1));
    const seconds = (/** @type {string} */ name, /** @type {number} */ otherwise) => {
      const nanos = Math.round(Number.parseFloat(address.get(name) ?? "") * 1e9);
      return Number.isFinite(nanos) ? nanos : otherwise;
    };
    view.show(seconds("from", trace.from), seconds("to", trace.to));
    view.set(read(trace, address));
    clearTimeout(settling);
    if (location.hash) {
      history.replaceState(null, "", `#${written(trace, view.state)}`);
    }
    return address;
  };
  view.watch(
    ["range", "finding", "node", "selected", "search", "onlyQueue", "hidden", "unfolded", "step", "clock"],
    () => {
      clearTimeout(settling);
      settling = setTimeout(record, SETTLE_MILLIS);
    },
  );
  addEventListener("popstate", restore);
  const opened = restore();
  if (!opened.has("node") && ["from", "selected", "search"].some((name) => opened.has(name))) {
    byId(trace.threadsSection).scrollIntoView();
  }
}

/**
 * What is as on a fresh page is left out.
 *
 * @param {Trace} trace
 * @param {State} state
 */
function written(
  trace,
  { range: [from, to], finding, node, selected, search, onlyQueue, hidden, unfolded, step, clock },
) {
  const zoomed = to - from < trace.length - 1;
  const stepped = step && (step.index > 0 || step.replay !== trace.data.replays[0]);
  const entries = [
    ["from", zoomed && `${Math.round(from) / 1e9}`],
    ["to", zoomed && `${Math.round(to) / 1e9}`],
    ["clock", clock.zone !== trace.clock.zone && clock.zone],
    ["finding", finding && trace.data.findings.indexOf(finding) + 1],
    ["node", node],
    ["selected", selected && keyOf(selected)],
    ["search", search],
    ["queue", onlyQueue],
    ["step", stepped && `${step.replay.queue}_${step.index + 1}`],
    ...[...hidden].map((key) => ["hide", key]),
    ...[...unfolded].map(([key, open]) => [open ? "unfold" : "fold", key]),
  ];
  return new URLSearchParams(entries.filter(([, value]) => value).map((entry) => entry.map(String)));
}

/**
 * Anybody can edit an address, so what this page does not have is passed over.
 *
 * @param {Trace} trace
 * @param {URLSearchParams} address
 * @returns {Partial<State>}
 */
function read(trace, address) {
  const { findings, replays, about } = trace.data;
  const zone = address.get("clock");
  const onlyQueue = Number(address.get("queue"));
  const [stepQueue, stepNumber] = (address.get("step") ?? "").split("_").map(Number);
  const replay = replays.find(({ queue }) => queue === stepQueue) ?? replays.at(0);
  const folds = (/** @type {string} */ name) =>
    address.getAll(name).map((key) => /** @type {const} */ ([key, name === "unfold"]));
  return {
    clock: zone === "local" || zone === "trace" ? new Clock(about.startedAt, zone) : trace.clock,
    finding: findings[Number(address.get("finding")) - 1],
    node: address.get("node") ?? undefined,
    selected: itemOf(trace, address.get("selected") ?? "none"),
    search: address.get("search") ?? "",
    onlyQueue: trace.queues.has(onlyQueue) ? onlyQueue : 0,
    step: replay && { replay, index: replay.steps[stepNumber - 1] ? stepNumber - 1 : 0 },
    hidden: new Set(address.getAll("hide")),
    unfolded: new Map([...folds("fold"), ...folds("unfold")]),
  };
}
