package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Departure;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.List;
import java.util.Optional;

/** The threads or tasks that took from a queue have ended, and its producers wait or its work piles up. */
public final class DeadConsumer {
    private static final String ADVICE_AFTER_EXCEPTION =
            "Mend the cause, and catch exceptions inside the consumer's loop so that one bad element cannot end it. If it must stop, stop the producers too.";

    private DeadConsumer() {}

    /** {@code symptoms} are the queue's findings of consumers that do not keep up. */
    public static List<Finding> find(Model model, TracedQueue queue, List<Finding> symptoms) {
        List<Span> standstills = Episodes.standstills(queue);
        if ((standstills.isEmpty() && symptoms.isEmpty()) || ResourcePools.isOne(model, queue)) {
            return List.of();
        }
        List<Finding> findings = standstills.stream()
                .flatMap(span -> allGone(model, queue, span).stream())
                .toList();
        return findings.isEmpty()
                ? symptoms.stream()
                        .flatMap(symptom -> someGone(model, queue, symptom).stream())
                        .toList()
                : findings;
    }

    private static List<QueueUse> consumersBy(TracedQueue queue, long time) {
        return queue.uses(Role.CONSUMER).stream()
                .filter(link -> link.span(Role.CONSUMER).start() <= time && !Usage.evicts(link))
                .toList();
    }

    private static Optional<Finding> allGone(Model model, TracedQueue queue, Span span) {
        long time = span.end() - Thresholds.CLOCK_SLACK;
        List<QueueUse> consumers = consumersBy(queue, time);
        Totals totals = queue.series().totals(span);
        boolean blocks = totals.waitNanos(Reason.FULL) > 0 || totals.failedOffers() > 0;
        if (consumers.isEmpty()) {
            return blocks ? neverCame(model, queue, span) : Optional.empty();
        }
        long lastMove = queue.series()
                .lastTime(
                        new Span(queue.life().start(), span.start()),
                        slice -> slice.totals().dequeued() > 0,
                        0);
        List<Departure> gone = consumers.stream()
                .flatMap(link -> Departure.of(model, link, Role.CONSUMER, lastMove, time).stream())
                .toList();
        if (gone.size() < consumers.size()) {
            return Optional.empty();
        }
        Departure told = Departure.mostTelling(gone);
        if (!told.threw()
                && !(isFinal(model, queue, span, gone) && (blocks || totals.enqueued() >= Thresholds.BACKLOG_DEPTH))) {
            return Optional.empty();
        }
        String others = gone.size() == 1 ? " It was the only consumer." : " No other consumer is at work.";
        Severity severity = Episodes.isOngoing(queue, span) && (blocks || totals.enqueued() > 0)
                ? Severity.CRITICAL
                : Severity.WARNING;
        return Optional.of(
                new Finding(
                        Kind.DEAD_CONSUMER,
                        severity,
                        queue,
                        span,
                        told.describe() + others,
                        told.culprit(model, gone.stream().map(Departure::thread).toList()),
                        SlowConsumer.heldBack(queue, span),
                        List.of(harm(queue, span)),
                        told.threw()
                                ? ADVICE_AFTER_EXCEPTION
                                : "Find out why its loop ended: an interrupt, a caught exception or a stop flag. Restart it, or stop the producers too."));
    }

    /** Consumers that end without an exception may come back: a scheduled flush, or a task started on demand. */
    private static boolean isFinal(Model model, TracedQueue queue, Span span, List<Departure> gone) {
        boolean scheduled = gone.stream()
                .flatMap(departure ->
                        Usage.idleOn(model, departure.thread(), span.end() - Thresholds.CLOCK_SLACK).stream())
                .anyMatch(pool -> pool.definition().order().equals("delay") && pool.depth() > 0);
        return !scheduled
                && Episodes.isOngoing(queue, span)
                && Episodes.allStandstills(queue).stream()
                        .noneMatch(other ->
                                !other.equals(span) && other.duration() * Thresholds.OUT_OF_RHYTHM > span.duration());
    }

    private static Optional<Finding> neverCame(Model model, TracedQueue queue, Span span) {
        return Departure.beforeFirstUse(model, queue, span.end())
                .map(ending -> new Finding(
                        Kind.DEAD_CONSUMER,
                        Severity.CRITICAL,
                        queue,
                        span,
                        "No thread ever took from it. Its consumer likely failed first: " + Departure.describe(ending),
                        Departure.thrownAt(model, ending, List.of(ending.thread()))
                                .orElseThrow(),
                        SlowConsumer.heldBack(queue, span),
                        List.of(harm(queue, span)),
                        "Mend the cause, and stop the producers when the consumer cannot start."));
    }

    private static Optional<Finding> someGone(Model model, TracedQueue queue, Finding symptom) {
        Span span = symptom.span();
        List<QueueUse> consumers = consumersBy(queue, span.end());
        long lastArrival = consumers.stream()
                .mapToLong(link -> link.span(Role.CONSUMER).start())
                .max()
                .orElse(0);
        List<Departure> dead = consumers.stream()
                .flatMap(link -> Departure.of(model, link, Role.CONSUMER, span.end(), span.end()).stream())
                .filter(departure -> departure.threw()
                        && departure.time() > lastArrival
                        && departure.time() < span.end() - Thresholds.SUSTAINED)
                .toList();
        if (dead.isEmpty()
                || dead.size() < consumers.size() * Thresholds.CONSUMERS_LOST
                || symptom.severity() == Severity.INFO) {
            return Optional.empty();
        }
        Departure told = Departure.mostTelling(dead);
        return Optional.of(new Finding(
                Kind.DEAD_CONSUMER,
                symptom.severity(),
                queue,
                span,
                told.describe() + " That leaves " + (consumers.size() - dead.size()) + " of " + consumers.size()
                        + " consumers, too few to keep up.",
                told.culprit(model, dead.stream().map(Departure::thread).toList()),
                symptom.waiting(),
                List.of(symptom.summary()),
                ADVICE_AFTER_EXCEPTION));
    }

    private static String harm(TracedQueue queue, Span span) {
        Totals totals = queue.series().totals(span);
        String start = "Nothing was taken for " + Figures.duration(span.duration());
        List<TracedThread> producers = SlowConsumer.heldBack(queue, span);
        if (totals.waitNanos(Reason.FULL) > 0 && !producers.isEmpty()) {
            return start + ", and " + ThreadNames.of(producers) + " waited for room.";
        }
        if (totals.failedOffers() > 0) {
            return start + ", and " + Figures.count(totals.failedOffers(), "offer") + " failed.";
        }
        return start + ", with " + Figures.count(Math.round(queue.series().depthAt(span.end())), "item")
                + " left in the queue.";
    }
}
