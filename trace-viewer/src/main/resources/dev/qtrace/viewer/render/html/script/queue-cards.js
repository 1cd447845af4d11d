/** @import {Trace} from "#page/trace.js" */
/** @import {CallSite, Place, Queue} from "#page/types.js" */
/** @import {View} from "#page/view.js" */
import { button, byId, clipped, disclosure, element, facts, fill, swatch } from "#page/dom.js";
import {
  capacityWords,
  count,
  counted,
  duration,
  frameParts,
  percent,
  REASONS,
  rate,
  simpleName,
} from "#page/format.js";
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
 * @param {Trace} trace
 * @param {Queue} queue
 */
export function queueTotals(trace, queue) {
  const depth = queue.series.at(-1)?.depth ?? -1;
  const moved = (/** @type {number} */ elements) => `${count(elements)} (${rate(elements, trace.life(queue.id))})`;
  return facts([
    ["In", moved(queue.enqueued)],
    ["Out", moved(queue.dequeued)],
    ["Depth", depth >= 0 && `${count(depth)} at the end, peak ${count(queue.maxDepth)}`],
    ["Failed offers", queue.failedOffers > 0 && count(queue.failedOffers)],
    ["Empty polls", queue.emptyPolls > 0 && count(queue.emptyPolls)],
    [
      "CASes lost",
      queue.casAttempts > 0 && `${percent(queue.casFailures / queue.casAttempts)} of ${count(queue.casAttempts)}`,
    ],
    ...waitTotals(queue.waitNanos),
  ]);
}

/**
 * @param {Queue["waitNanos"]} waitNanos
 * @returns {[Node, string | false][]}
 */
export function waitTotals(waitNanos) {
  return REASONS.map((reason) => [
    element("span", "", swatch(reason), `Waits: ${reason}`),
    waitNanos[reason] > 0 && duration(waitNanos[reason]),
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
      queueTotals(trace, queue),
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
function profileRow(trace, place) {
  const parts = place.frame && frameParts(place.frame);
  const row = disclosure(
    "profile",
    [
      element("b", "share", percent(place.share)),
      parts ? clipped("code", parts.brief) : clipped("", "outside the application"),
      clipped("muted", place.doing),
    ],
    () => stackList(trace, place.stack),
  );
  row.style.setProperty("--share", `${place.share * 100}%`);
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
