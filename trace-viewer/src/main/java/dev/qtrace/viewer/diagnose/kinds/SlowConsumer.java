package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.blame.Consumers;
import dev.qtrace.viewer.diagnose.blame.Sizing;
import dev.qtrace.viewer.diagnose.blame.Verdict;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.graph.Chain;
import dev.qtrace.viewer.diagnose.graph.Releasers;
import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.Idleness;
import dev.qtrace.viewer.diagnose.signs.Losses;
import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** Producers wait for room, by blocking or by trying again and again, while the consumers are at work. */
public final class SlowConsumer {
    private SlowConsumer() {}

    public static List<Finding> find(Model model, TracedQueue queue) {
        return Episodes.of(
                        queue, slice -> slice.meanWaiting(Reason.FULL) >= Thresholds.HELD_BACK || retries(queue, slice))
                .stream()
                .flatMap(span -> examine(model, queue, span).stream())
                .toList();
    }

    /** Producers tried their elements more than once each, on the whole, and did not block. */
    private static boolean retries(TracedQueue queue, Slice slice) {
        Totals totals = slice.totals();
        return totals.retriedOffers() > totals.enqueued()
                && queue.within().isEmpty()
                && Losses.isNearlyFull(queue, slice);
    }

    private static Optional<Finding> examine(Model model, TracedQueue queue, Span span) {
        Totals totals = queue.series().totals(span);
        boolean blocked = span.share(totals.waitNanos(Reason.FULL)) >= Thresholds.HELD_BACK;
        Consumers consumers = new Consumers(model, queue, span);
        boolean unexplained = totals.dequeued() == 0 && consumers.profile().isEmpty();
        // Where threads are short of cores, both sides of a small queue wait most of the time, and neither is slow.
        boolean bothWait = span.share(totals.waitNanos(Reason.EMPTY))
                >= Math.max(1, queue.threads(Role.CONSUMER).size()) * Thresholds.MOSTLY;
        if (bothWait
                || (!blocked && (new Losses(queue).retried(totals) <= totals.enqueued() || Usage.isDoorbell(queue)))
                || unexplained
                || (blocked && isStock(model, queue, span))
                || ResourcePools.isOne(model, queue)) {
            return Optional.empty();
        }
        List<TracedThread> producers = heldBack(queue, span);
        String names = producers.isEmpty() ? "Producers" : ThreadNames.of(producers);
        String time = Figures.duration(span.duration());
        double share = producers.isEmpty() || producers.stream().anyMatch(TracedThread::isGroup)
                ? queue.waitShare(Reason.FULL, span)
                : Math.min(
                        1,
                        Math.max(
                                queue.waitShare(Reason.FULL, span),
                                span.share(totals.waitNanos(Reason.FULL)) / producers.size()));
        String summary = blocked
                ? names + " waited for room " + Figures.percent(share) + " of " + time + "."
                : names + " found no room and tried again " + Figures.count(totals.retriedOffers(), "time") + " in "
                        + time + ".";
        if (Sizing.isStuck(queue, span)) {
            summary += " The queue stood still.";
        } else if (queue.capacity() > 0) {
            summary += " The queue was full "
                    + Figures.percent(queue.series().share(span, slice -> slice.maxDepth() >= queue.capacity()))
                    + " of the time.";
        }
        List<String> evidence = new ArrayList<>(consumers.evidence());
        Frame put = new Blame(model).waits(queue.waits(Reason.FULL, span)).frame();
        if (put != null) {
            evidence.add("The producers wait at " + put + ".");
        }
        return Optional.of(new Finding(
                Kind.SLOW_CONSUMER,
                Episodes.severity(queue, span),
                queue,
                span,
                summary,
                consumers.culprit(),
                producers,
                evidence,
                Sizing.advise(model, queue, span, consumers, demand(queue, span, share))));
    }

    /** For producers that hold themselves back, by sleeping until the queue is shorter. */
    static Finding throttled(Model model, TracedQueue queue, Span span) {
        Consumers consumers = new Consumers(model, queue, span);
        List<TracedThread> producers = queue.threads(Role.PRODUCER);
        String summary = ThreadNames.of(producers) + " kept checking for room for " + Figures.duration(span.duration())
                + ", with about " + Figures.count(Math.round(queue.series().meanDepth(span)), "item") + " queued.";
        return new Finding(
                Kind.SLOW_CONSUMER,
                Episodes.severity(queue, span),
                queue,
                span,
                summary,
                consumers.culprit(),
                producers,
                consumers.evidence(),
                Sizing.advise(model, queue, span, consumers, demand(queue, span, 0)));
    }

    /** The producers that waited or were refused. */
    static List<TracedThread> heldBack(TracedQueue queue, Span span) {
        return Stream.concat(
                        queue.waits(Reason.FULL, span).stream().map(Waiting::thread),
                        queue.uses(Role.PRODUCER).stream()
                                .filter(link -> link.totals().waitNanos(Reason.FULL)
                                                + link.totals().failedOffers()
                                        > 0)
                                .filter(link -> link.span(Role.PRODUCER).overlap(span) > 0)
                                .map(QueueUse::thread))
                .distinct()
                .toList();
    }

    /** What the producers would deliver if they were not held back: their pace while the queue filled, or between waits. */
    private static OptionalDouble demand(TracedQueue queue, Span span, double waitShare) {
        List<Slice> filling =
                queue.series().during(new Span(span.start() - Thresholds.SUSTAINED, span.start())).stream()
                        .dropWhile(slice -> slice.totals().enqueued() == 0)
                        .skip(1)
                        .toList();
        if (!filling.isEmpty()) {
            Span before = new Span(filling.get(0).start(), span.start());
            return OptionalDouble.of(
                    before.perSecond(queue.series().totals(before).enqueued()));
        }
        // The closer to always the producers wait, the less their remaining time says.
        return waitShare >= Thresholds.HELD_BACK && waitShare < Thresholds.STARVED
                ? OptionalDouble.of(span.perSecond(queue.series().totals(span).enqueued()) / (1 - waitShare))
                : OptionalDouble.empty();
    }

    /** A home-made buffer, a throttle or a pipe. */
    static Optional<Finding> of(Verdict verdict) {
        Chain.Hop hop = verdict.hop();
        Model model = verdict.model();
        List<Sighting> producers = hop.threads().stream()
                .flatMap(thread -> thread.whereabouts(verdict.span()).stream())
                .toList();
        if (!hop.on().kind().equals("pipe") && isStock(model, hop.releasers(), producers)) {
            return Optional.empty();
        }
        return verdict.root("Room is made by")
                .map(culprit -> verdict.finding(
                        Kind.SLOW_CONSUMER,
                        verdict.waited("for room"),
                        culprit,
                        List.of(),
                        "More room only puts this off. Speed up " + culprit.shortMethod("")
                                + ", run more of it at once, or send it less."));
    }

    /** Those who take from a stock are in no loop around the take, so the chain finds them pausing in their callers. */
    private static boolean isStock(Model model, Releasers takers, List<Sighting> producers) {
        return producers.stream().allMatch(seen -> seen.doing() == Doing.CPU || seen.doing() == Doing.SIGNAL)
                && takers.threads().size() > 1
                && Profile.of(takers.active(), model.application())
                                .share(seen -> Idleness.pausesIn(
                                        seen,
                                        frame -> seen.stack().frames().stream()
                                                .filter(other -> !other.isJdk()
                                                        && !other.methodName().startsWith("lambda$"))
                                                .reduce((inner, outer) -> outer)
                                                .filter(frame::equals)
                                                .isPresent()))
                        >= Thresholds.STARVED;
    }

    private static boolean isStock(Model model, TracedQueue queue, Span span) {
        List<Frame> takers = Usage.takes(queue).stream()
                .flatMap(stack -> model.application().innermost(stack).stream())
                .toList();
        long firstTake = queue.uses(Role.CONSUMER).stream()
                .mapToLong(use -> use.span(Role.CONSUMER).start())
                .min()
                .orElse(0);
        return queue.series().totals(span).dequeued() > 0
                && !Usage.isWorkQueue(model, queue)
                && Idleness.isStock(
                        model,
                        queue.threads(Role.PRODUCER).stream()
                                .flatMap(thread -> thread.whereabouts(queue.life()).stream())
                                .toList(),
                        queue.threads(Role.CONSUMER).stream()
                                .flatMap(thread -> thread.whereabouts(span).stream())
                                .toList(),
                        takers,
                        !queue.definition().partial()
                                && queue.waits(Reason.FULL, queue.life()).stream()
                                        .anyMatch(wait -> wait.span().start() < firstTake));
    }
}
