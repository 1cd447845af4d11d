package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.blame.Departure;
import dev.qtrace.viewer.diagnose.blame.Verdict;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.Idleness;
import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Code;
import dev.qtrace.viewer.model.traced.Ending;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** The threads or tasks that took from a queue have ended, and its producers wait or its work piles up. */
public final class DeadConsumer {
    private static final String ADVICE_AFTER_EXCEPTION =
            "Mend the cause, and catch exceptions inside the consumer's loop so that one bad element cannot end it. If it must stop, stop the producers too.";

    private static final String ADVICE_AFTER_RETURN =
            "Find out why its loop ended: an interrupt, a caught exception or a stop flag. Restart it, or stop the producers too.";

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
            if (queue.definition().partial() && model.isAttached()) {
                return goneBeforeAttach(model, queue, span, blocks);
            }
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
        return Optional.of(new Finding(
                Kind.DEAD_CONSUMER,
                severity,
                queue,
                span,
                told.describe() + others,
                told.culprit(model, gone.stream().map(Departure::thread).toList()),
                SlowConsumer.heldBack(queue, span),
                List.of(harm(queue, span)),
                told.threw() ? ADVICE_AFTER_EXCEPTION : ADVICE_AFTER_RETURN));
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

    /** A home-made buffer or a pipe. */
    static Finding of(Verdict verdict) {
        return verdict.finding(
                Kind.DEAD_CONSUMER,
                verdict.waited("for room"),
                verdict.missing("Its consumer should be in"),
                List.of(verdict.fate()),
                verdict.failure().isPresent() ? ADVICE_AFTER_EXCEPTION : ADVICE_AFTER_RETURN);
    }

    /** After an attach: the code that takes from the queue is known, and no thread is in it. */
    private static Optional<Finding> goneBeforeAttach(Model model, TracedQueue queue, Span span, boolean blocks) {
        List<Code> takes = queue.code("consumer").stream()
                .filter(code -> !Idleness.isInMain(code.frame()))
                .toList();
        Optional<Ending> failure = model.failures().stream()
                .filter(ending -> ending.stacks().stream()
                        .anyMatch(stack -> takes.stream().map(Code::frame).anyMatch(stack::isInside)))
                .findFirst();
        // A consumer that polls may be a periodic flush, and only away. One that blocks would be there.
        boolean loops =
                takes.stream().anyMatch(code -> Objects.toString(code.op(), "").startsWith("take"));
        boolean pilesUp = queue.series().totals(span).enqueued() >= Thresholds.BACKLOG_DEPTH;
        if (takes.isEmpty()
                || !Episodes.isOngoing(queue, span)
                || !(blocks || (pilesUp && (loops || failure.isPresent())))) {
            return Optional.empty();
        }
        Culprit culprit = failure.flatMap(ending -> Departure.thrownAt(model, ending, List.of()))
                .filter(thrown -> thrown.frame() != null)
                .or(() -> takes.stream()
                        .map(code -> new Blame(model)
                                .stack(
                                        "Its consumer should be in",
                                        List.of(),
                                        new CallStack(List.of(code.frame())),
                                        null))
                        .filter(place -> place.frame() != null)
                        .findFirst())
                .orElse(null);
        return culprit == null
                ? Optional.empty()
                : Optional.of(
                        new Finding(
                                Kind.DEAD_CONSUMER,
                                Severity.CRITICAL,
                                queue,
                                span,
                                "No thread is in the code that takes from it, so its consumer likely ended before the attach."
                                        + failure.map(ending -> " " + Departure.describe(ending))
                                                .orElse(""),
                                culprit,
                                SlowConsumer.heldBack(queue, span),
                                List.of(harm(queue, span)),
                                failure.isPresent()
                                        ? ADVICE_AFTER_EXCEPTION
                                        : "Look in the log for why it ended. A task's exception is kept in its Future, and never logged. To catch it next time, trace from the start."));
    }
}
