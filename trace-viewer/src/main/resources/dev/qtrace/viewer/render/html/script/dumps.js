/** @import {DumpsData, Lane, StackGroup} from "#page/types.js" */
import { bindAddress } from "#page/address.js";
import { decode, REASON_OF_NEED } from "#page/decode.js";
import { button, byId, clipped, disclosure, element, fill, typedById } from "#page/dom.js";
import { showFindings } from "#page/findings.js";
import { counted } from "#page/format.js";
import { findingsWith, Matcher, threadsIn, threadsOfNodes } from "#page/search.js";
import { stackList } from "#page/stack.js";
import { bindTheme } from "#page/theme.js";
import { Trace } from "#page/trace.js";
import { View } from "#page/view.js";

const LANES_AT_FIRST = 8;

/**
 * The page of thread dumps: the findings as for a trace, then the threads by stack.
 *
 * @param {DumpsData} data
 */
export function showDumps(data) {
  const none = {
    blockers: [],
    queues: [],
    threads: [],
    flows: [],
    losses: [],
    waitsLeftOut: 0,
    replays: [],
    pauses: [],
    shortages: [],
  };
  const span = { start: 0, end: 0 };
  const trace = new Trace(
    decode({ ...data, ...none, about: { ...data.about, pid: 0, attached: false, span, window: span } }),
    false,
  );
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
    const shown = finding
      ? groupsOf(data.groups, new Set(threadsIn(finding)))
      : matchingGroups(trace, data.groups, text);
    showGroups(trace, data.times, shown, Boolean(text || finding));
  });
  bindAddress(trace, view);
}

/**
 * The groups that have the text, or else those that a chain or a finding with the text is about.
 *
 * @param {Trace} trace
 * @param {StackGroup[]} groups
 * @param {string} text
 */
function matchingGroups(trace, groups, text) {
  const { findings, unexplained } = trace.data;
  const matcher = new Matcher(trace, text);
  const has = (/** @type {Lane} */ lane) =>
    matcher.inText(lane.name) || lane.runs.some((run) => matcher.inStack(run.stack));
  const choices = [
    groups.filter(
      (group) =>
        matcher.inText(group.pool, group.names, group.words) || matcher.inStack(group.stack) || group.lanes.some(has),
    ),
    groupsOf(groups, threadsOfNodes(findings, unexplained, matcher)),
    groupsOf(groups, new Set(findingsWith(findings, matcher).flatMap(threadsIn))),
  ];
  return choices.find((choice) => choice.length > 0) ?? [];
}

/**
 * @param {StackGroup[]} groups
 * @param {Set<number>} threads
 */
function groupsOf(groups, threads) {
  return groups.filter((group) => group.lanes.some((lane) => threads.has(lane.id)));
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
    const colour = run.need ? REASON_OF_NEED[run.need] : "working";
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
