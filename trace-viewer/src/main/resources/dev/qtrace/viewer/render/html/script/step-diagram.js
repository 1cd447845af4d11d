/** @import {Child} from "#page/dom.js" */
/** @import {Trace} from "#page/trace.js" */
/** @import {Line, Replay} from "#page/types.js" */
import { clipped, element } from "#page/dom.js";
import { count } from "#page/format.js";

const SLOTS_DRAWN = 24;

/**
 * The queue after one step: its elements, each lock with its owner and its line, and each condition's waiters.
 *
 * @param {Trace} trace
 * @param {Replay} replay
 * @param {number} index
 */
export function stepDiagram(trace, replay, index) {
  const step = replay.steps[index];
  const chip = (/** @type {string} */ name) => clipped(`chip ${name === step.thread ? "acting" : ""}`, name);
  const chips = (/** @type {Line} */ line) => [
    ...line.first.map(chip),
    line.count > line.first.length && element("span", "muted", `and ${count(line.count - line.first.length)} more`),
    line.count === 0 && element("span", "muted", "nobody"),
  ];
  const room = (/** @type {Line} */ line, /** @type {string} */ kind) =>
    part(
      "condition-state",
      line.name,
      kind,
      element("span", `line room ${line.count > 0 ? "occupied" : ""}`, ...chips(line)),
    );
  // A lock or condition is drawn from the first step on, so that the picture keeps its shape.
  const last = replay.steps[replay.steps.length - 1].after;
  const nobody = (/** @type {Line} */ { name }) => ({ name, first: [], count: 0 });
  const locks = last.locks.map(
    ({ line }) =>
      step.after.locks.find((lock) => lock.line.name === line.name) ?? { owner: undefined, line: nobody(line) },
  );
  const conditions = last.conditions.map(
    (line) => step.after.conditions.find(({ name }) => name === line.name) ?? nobody(line),
  );
  return [
    element("p", "sentence", element("b", "", step.thread), ` ${step.text}`),
    step.gap && element("p", "gap", step.gap),
    part("elements", "Depth", "", ...slots(step.after.depth, trace.queues.get(replay.queue)?.capacity)),
    ...locks.map(({ owner, line }) =>
      part(
        "lock-state",
        line.name,
        "owner",
        element("span", `owner ${owner ? "held" : ""}`, owner ? chip(owner) : "free"),
        element("span", "line", element("span", "muted", "◀ in line:"), ...chips(line)),
      ),
    ),
    ...conditions.map((line) => room(line, "waiters")),
    replay.steps.some(({ after }) => after.parked.count > 0) && room(step.after.parked, ""),
  ];
}

/**
 * @param {string} className
 * @param {string} name
 * @param {string} kind
 * @param {...Child} content
 */
function part(className, name, kind, ...content) {
  const label = element("span", "part-name", clipped("name", name), kind && element("span", "muted", kind));
  return element("div", `part ${className}`, label, element("span", "part-content", ...content));
}

/**
 * @param {number} depth
 * @param {number | undefined} capacity
 */
function slots(depth, capacity) {
  if (depth < 0) {
    return [element("span", "muted", "not known at this step")];
  }
  const drawn = d3.range(Math.min(SLOTS_DRAWN, Math.max(depth, capacity ?? depth + 1)));
  return [
    element("span", "slots", ...drawn.map((slot) => element("span", slot < depth ? "slot taken" : "slot"))),
    Math.max(depth, capacity ?? 0) > SLOTS_DRAWN && "…",
    element("b", "", capacity ? `${count(depth)} of ${count(capacity)}` : count(depth)),
  ];
}
