/** @import {DumpsData, Lane, StackGroup} from "#page/types.js" */
import { button, byId, clipped, disclosure, element, fill, typedById } from "#page/dom.js";
import { showFindings } from "#page/findings.js";
import { counted } from "#page/format.js";
import { stackList } from "#page/stack.js";
import { bindTheme } from "#page/theme.js";
import { Trace } from "#page/trace.js";
import { View } from "#page/view.js";

const LANES_AT_FIRST = 8;
/** The colour of each thing that a thread can do, by a word in its description. Any other is work. */
const COLOURS = [
  ["lock", "lock"],
  ["queue", "empty"],
  ["sleeping", "delay"],
  ["waiting", "blocker"],
];

/**
 * The page of thread dumps: the findings as for a trace, then the threads by stack.
 *
 * @param {DumpsData} data
 */
export function showDumps(data) {
  const none = { blockers: [], queues: [], threads: [], flows: [], losses: [], rationing: [], replays: [] };
  const trace = new Trace({ ...data, ...none, about: { ...data.about, pid: 0, from: 0, to: 0 } }, false);
  const view = new View(trace);
  for (const id of ["pipeline", "timeline", "queues", "show-keys"]) {
    byId(id).hidden = true;
  }
  byId("groups").hidden = false;
  document.title = `${data.about.file} · qtrace`;
  byId("title").textContent = data.about.file;
  byId("facts").textContent = data.about.scope;
  bindTheme(view);
  showFindings(trace, view);

  const search = typedById("group-search", HTMLInputElement);
  search.addEventListener("input", () => view.set({ search: search.value, finding: undefined }));
  view.watch(["search", "finding"], () => {
    const { search: text, finding } = view.state;
    search.value = text;
    const named = finding && new Set([...finding.affected, ...finding.culprit.threads]);
    const wanted = text.toLowerCase();
    const has = (/** @type {string} */ candidate) => candidate.toLowerCase().includes(wanted);
    const shown = data.groups.filter((group) =>
      named
        ? group.lanes.some((lane) => named.has(lane.id))
        : [group.pool, group.names, group.words].some(has) ||
          group.lanes.some((lane) => has(lane.name)) ||
          trace.frames(group.stack).some((frame) => has(frame.text)),
    );
    showGroups(trace, data.times, shown, Boolean(text || named));
  });
}

/**
 * @param {Trace} trace
 * @param {string[]} times
 * @param {StackGroup[]} groups
 * @param {boolean} chosen whether the user asked for these, so that the idle ones are not folded
 */
function showGroups(trace, times, groups, chosen) {
  const sections = (/** @type {StackGroup[]} */ some) =>
    d3
      .groups(some, (group) => group.pool)
      .map(([pool, own]) =>
        element("div", "pool", element("h3", "", pool), ...own.map((group) => groupCard(trace, times, group))),
      );
  const threads = (/** @type {StackGroup[]} */ some) => d3.sum(some, (group) => group.size);
  const idle = groups.filter((group) => group.idle && !chosen);
  byId("group-count").textContent = `${counted(threads(groups), "thread")} with ${counted(groups.length, "stack")}`;
  fill(
    byId("group-list"),
    ...sections(groups.filter((group) => !group.idle || chosen)),
    idle.length > 0 &&
      disclosure("pool", [counted(threads(idle), "idle thread")], () => element("div", "", ...sections(idle))),
  );
}

/**
 * @param {Trace} trace
 * @param {string[]} times
 * @param {StackGroup} group
 */
function groupCard(trace, times, group) {
  const stack = element("div", "", stackList(trace, group.stack));
  const lanes = element("div", "lanes");
  const showLanes = (/** @type {number} */ most) =>
    fill(
      lanes,
      ...group.lanes.slice(0, most).map((lane) => laneRow(trace, times, lane, stack)),
      most < group.lanes.length
        ? button("link", () => showLanes(group.lanes.length), `${group.size - most} more`)
        : most < group.size && element("p", "muted", `The page has no room for ${group.size - most} more.`),
    );
  return element(
    "article",
    "group",
    element("p", "", element("span", "name", group.names), " ", element("span", "muted", group.words)),
    times.length > 1 && showLanes(Math.min(LANES_AT_FIRST, group.lanes.length)),
    stack,
  );
}

/**
 * One thread through the series, with a column for each dump. A bar over several is one call. A click shows its stack.
 *
 * @param {Trace} trace
 * @param {string[]} times
 * @param {Lane} lane
 * @param {HTMLElement} stack
 */
function laneRow(trace, times, lane, stack) {
  const bars = lane.runs.map((run) => {
    const colour = COLOURS.find(([word]) => run.doing.includes(word))?.[1] ?? "working";
    const place = trace.place(run.stack)?.brief ?? "";
    const when = `Dump ${run.first + 1} ${times[run.first].replace("T", " ")}`.trim();
    const show = () => fill(stack, element("p", "muted", `${lane.name} · ${when}`), stackList(trace, run.stack));
    const bar = button(`bar ${colour}`, show, place);
    bar.title = `${when}: ${run.doing}, at ${place}`;
    bar.style.gridColumn = `${run.first + 1} / span ${run.dumps}`;
    return bar;
  });
  const track = element("div", "track", ...bars);
  track.style.gridTemplateColumns = `repeat(${times.length}, minmax(0, 1fr))`;
  return element("div", "lane", clipped("", lane.name), track);
}
