/** @import {Trace} from "#page/trace.js" */
/** @import {CallSite, Place, Queue} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { REASON_OF_NEED } from "#page/decode.js";
import { button, byId, clipped, disclosure, element, facts, fill, swatch } from "#page/dom.js";
import { capacityWords, count, counted, duration, frameParts, percent, perSecond, simpleName } from "#page/format.js";
import { histogram } from "#page/histogram.js";
import { stackList } from "#page/stack.js";

/**
 * A card for each queue: its totals, its time in queue, and where its consumers spend their time.
 *
 * @param {Trace} trace
 * @param {View} view
 */
export function showQueueCards(trace, view) {
  const active = trace.data.queues.filter((queue) => !queue.idle);
  const idle = trace.data.queues.filter((queue) => queue.idle);
  const cards = (/** @type {Queue[]} */ queues) =>
    element("div", "", ...queues.map((queue) => card(trace, view, queue)));
  const rest = active.filter((queue) => !trace.leadingQueues.has(queue));
  byId("queues").hidden = trace.data.queues.length === 0;
  fill(
    byId("queue-cards"),
    cards([...trace.leadingQueues]),
    rest.length > 0 && disclosure("more", [counted(rest.length, "more queue")], () => cards(rest)),
    idle.length > 0 && disclosure("more", [counted(idle.length, "idle queue")], () => cards(idle)),
  );
}

/**
 * The figures of the report's table.
 *
 * @param {Queue} queue
 */
export function queueTotals({ totals, overLife, waitShares, taskLatency, series, maxDepth, capacity, need }) {
  const depth = series.at(-1)?.depth ?? -1;
  const moved = (/** @type {number} */ elements, /** @type {number | undefined} */ rate) =>
    rate === undefined ? "not counted" : `${count(elements)} (${perSecond(rate)})`;
  const seen = (/** @type {number} */ calls) => calls > 0 && `${overLife ? "" : "at least "}${count(calls)}`;
  /** @type {(colour: string, who: string, share?: number) => [Node, string | false]} */
  const waited = (colour, who, share = 0) => [
    element("span", "", swatch(colour), who),
    share > 0 && `${percent(share)} of the time`,
  ];
  return facts([
    ["In", moved(totals.enqueued, overLife?.in)],
    ["Out", moved(totals.dequeued + totals.removed, overLife?.out)],
    ["Depth", capacity !== 0 && (depth < 0 ? "not known" : `${count(depth)} at the end, peak ${count(maxDepth)}`)],
    ["Failed offers", seen(totals.failedOffers)],
    ["Empty polls", seen(totals.emptyPolls)],
    [
      "CASes lost",
      totals.casAttempts > 0 && `${percent(totals.casFailures / totals.casAttempts)} of ${count(totals.casAttempts)}`,
    ],
    waited("full", "Producers wait", waitShares?.producers),
    waited(REASON_OF_NEED[need], "Consumers wait", waitShares?.consumers),
    waited("lock", "Waits for its lock", waitShares?.lock),
    ["Task latency p50", taskLatency && duration(taskLatency.p50)],
    ["Task latency p99", taskLatency && duration(taskLatency.p99)],
  ]);
}

/**
 * @param {Trace} trace
 * @param {View} view
 * @param {Queue} queue
 */
function card(trace, view, queue) {
  const select = () => {
    view.set({ selected: { type: "queue", queue } });
    byId("timeline").scrollIntoView({ block: "nearest", behavior: "smooth" });
  };
  const description = [simpleName(queue.className), capacityWords(queue), queue.createdAt].filter(Boolean).join(" · ");
  return element(
    "article",
    "card queue-card",
    element("header", "", button("link name", select, queue.name), element("span", "muted", description)),
    element(
      "div",
      "",
      element("h3", "", "Totals"),
      queueTotals(queue),
      ...queue.caveats.map((caveat) => element("p", "muted", caveat)),
    ),
    element("div", "", element("h3", "", "Time in queue"), ...timeInQueue(queue)),
    element(
      "div",
      "",
      element("h3", "", "Where its consumers spend their time"),
      ...queue.profile.map((place) => profileRow(trace, place)),
      queue.profile.length === 0 &&
        element("p", "muted", "Not sampled: threads are sampled while a queue is under pressure."),
      queue.sites.length > 0 && element("h3", "", "Called from"),
      ...queue.sites.map((site) => siteRow(trace, site)),
    ),
  );
}

/** @param {Queue} queue */
function timeInQueue({ timeInQueue: distribution }) {
  if (!distribution || distribution.bins.length === 0) {
    return [element("p", "muted", "No element was sampled.")];
  }
  const { p50, p99, max } = distribution;
  return [
    histogram(distribution),
    element(
      "p",
      "",
      `p50 ${duration(p50)} · p99 ${duration(p99)} · max ${duration(max)}`,
      element("span", "muted", " · sampled"),
    ),
  ];
}

/**
 * @param {Trace} trace
 * @param {Place} place
 */
export function profileRow(trace, { frame, doing, share, stack }) {
  const where = frame
    ? clipped("code", frameParts(frame).brief)
    : stack !== 0 && clipped("", "outside the application");
  const summary = [element("b", "share", percent(share)), element("span", "what", where, clipped("muted", doing))];
  const row =
    stack === 0
      ? element("div", "profile", element("div", "", ...summary))
      : disclosure("profile", summary, () => stackList(trace, stack));
  row.style.setProperty("--share", `${share * 100}%`);
  return row;
}

/**
 * @param {Trace} trace
 * @param {CallSite} site
 */
function siteRow(trace, site) {
  const place = trace.place(site.stack);
  return disclosure(
    "site",
    [
      element("span", "share muted", site.producer ? "in" : "out"),
      clipped("code", place?.brief ?? "unknown"),
      clipped("muted", site.op),
    ],
    () => stackList(trace, site.stack),
  );
}
