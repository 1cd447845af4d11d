package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.blame.Verdict;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.graph.Chain;
import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.Idleness;
import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Threads that carry work wait for a lock: a queue's own, or any other. */
public final class LockContention {
    private static final Pattern SHORT_OP =
            Pattern.compile("(add|offer|put|poll|take|peek)(First|Last)?|push|pop|size|remainingCapacity|isEmpty");

    private LockContention() {}

    public static List<Finding> find(Model model, TracedQueue queue) {
        return Episodes.of(queue, slice -> slice.meanWaiting(Reason.LOCK) >= Thresholds.LOCK_WAITERS).stream()
                .flatMap(span -> examine(model, queue, span).stream())
                .toList();
    }

    private static Optional<Finding> examine(Model model, TracedQueue queue, Span span) {
        Totals totals = queue.series().totals(span);
        double waiters = span.share(totals.waitNanos(Reason.LOCK));
        List<Waiting> waits = queue.waits(Reason.LOCK, span);
        String op = holdingOp(model, queue, span, waits);
        boolean walks = !op.isEmpty() && !SHORT_OP.matcher(op).matches();
        if (waiters < (walks ? Thresholds.LOCK_WAITERS : Thresholds.LOCK_WAITERS_SHORT_HOLDS)
                || queue.waitShare(Reason.LOCK, span) < Thresholds.LOCK_SHARE) {
            return Optional.empty();
        }
        List<TracedThread> waiting = Stream.concat(
                        waits.stream().map(Waiting::thread),
                        queue.uses().stream()
                                .filter(link ->
                                        link.totals().waitNanos(Reason.LOCK) > span.duration() * Thresholds.MINOR_SHARE)
                                .map(QueueUse::thread))
                .distinct()
                .toList();
        String summary = (waiting.isEmpty() ? "Threads" : ThreadNames.of(waiting)) + " waited for the queue's lock: "
                + Figures.rough(waiters) + " threads at a time on average, for " + Figures.duration(span.duration())
                + ".";
        List<String> evidence = new ArrayList<>();
        if (totals.waits(Reason.LOCK) > 0) {
            evidence.add("There were " + Figures.count(totals.waits(Reason.LOCK), "wait") + " of "
                    + Figures.duration((double) totals.waitNanos(Reason.LOCK) / totals.waits(Reason.LOCK))
                    + " on average, with about "
                    + Figures.count(Math.round(queue.series().meanDepth(span)), "item") + " in the queue.");
        }
        Culprit culprit = holder(model, queue, span, op, waits);
        boolean callsBack = culprit.frame() != null
                && culprit.stack().has(frame -> frame.className().equals(queue.className()))
                && culprit.stack().above(culprit.frame()).stream()
                        .noneMatch(frame -> frame.className().equals(queue.className()));
        String advice;
        if (callsBack) {
            advice = "The queue calls " + culprit.shortMethod("")
                    + " with its lock held. Make that quick, or do its work before or after the call on the queue.";
        } else if (walks) {
            advice = op
                    + " goes through the queue with its lock held. Call it less often, keep a set beside the queue for look-ups, or mark elements as cancelled instead of removing them.";
        } else {
            advice =
                    "Each operation is short, but there are too many for one lock. Pass elements in batches, or give each consumer a queue of its own."
                            + (queue.className().equals("java.util.concurrent.ArrayBlockingQueue")
                                    ? " Or replace it with dev.qtrace.queues.CasRingQueue, which puts and takes without a lock."
                                    : "");
        }
        Severity severity = Episodes.severity(queue, span);
        return Optional.of(new Finding(
                Kind.LOCK_CONTENTION,
                severity == Severity.CRITICAL && !walks && !callsBack ? Severity.WARNING : severity,
                queue,
                span,
                summary,
                culprit,
                waiting,
                evidence,
                advice));
    }

    /** The operation that others waited behind for longest; empty if unknown. */
    private static String holdingOp(Model model, TracedQueue queue, Span span, List<Waiting> waits) {
        Map<String, Long> nanos = new TreeMap<>();
        waits.stream()
                .filter(wait -> wait.holderOp() != null)
                .forEach(wait -> nanos.merge(wait.holderOp(), wait.span().overlap(span), Long::sum));
        if (nanos.isEmpty()) {
            inside(model, queue, span, "").sightings().stream()
                    .filter(seen -> seen.op() != null)
                    .forEach(seen -> nanos.merge(seen.op(), seen.weight(), Long::sum));
        }
        return nanos.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse("");
    }

    /** Samples of threads that were at work inside the queue, in {@code op} unless that is empty. */
    private static Profile inside(Model model, TracedQueue queue, Span span, String op) {
        return model.profile(
                model.threads(),
                span,
                seen -> seen.isIn(queue)
                        && seen.reason() == null
                        && !seen.state().equals("BLOCKED")
                        && (op.isEmpty() || op.equals(seen.op())));
    }

    private static Culprit holder(Model model, TracedQueue queue, Span span, String op, List<Waiting> waits) {
        Blame blame = new Blame(model);
        String lead = "The lock was mostly held by the call in";
        Stream<Supplier<Optional<Culprit>>> sources = Stream.of(
                () -> inside(model, queue, span, op).entries().stream()
                        .filter(entry -> entry.frame() != null)
                        .findFirst()
                        .map(entry -> blame.stack(
                                lead,
                                entry.threads(),
                                entry.typical().stack(),
                                Blame.call(queue, entry.typical().op()))),
                () -> blame.busiestSite(
                        lead,
                        queue,
                        totals -> 1 + totals.enqueued() + totals.dequeued() + totals.removed(),
                        site -> site.op().equals(op)),
                () -> blame.heaviest(
                                waits.stream()
                                        .filter(wait -> op.equals(wait.op()))
                                        .toList(),
                                Waiting::stack,
                                wait -> wait.span().duration())
                        .map(wait -> blame.stack(lead, List.of(wait.thread()), wait.stack(), Blame.call(queue, op))),
                () -> blame.busiestSite(
                        "The busiest caller is",
                        queue,
                        totals -> totals.enqueued() + totals.dequeued(),
                        site -> model.application().innermost(site.stack()).isPresent()));
        return sources.flatMap(source -> source.get().stream())
                .filter(culprit -> culprit.frame() != null)
                .findFirst()
                .orElseGet(() -> blame.orCreator(Culprit.unknown(List.of()), queue));
    }

    /** Any other lock or monitor. */
    static Optional<Finding> of(Verdict verdict) {
        Model model = verdict.model();
        Chain.Hop hop = verdict.hop();
        Profile root = Profile.of(verdict.chain().root(), model.application());
        boolean loadsClasses = root.share(seen -> seen.standing() == null
                        && seen.stack().has(frame -> frame.methodName().matches("loadClass|<clinit>")))
                >= Thresholds.MOSTLY;
        if (loadsClasses
                || takesTurnsToListen(model, hop.waits(), hop.releasers().active())) {
            return Optional.empty();
        }
        boolean brief = verdict.stillFor() < Thresholds.SUSTAINED
                && root.share(seen -> seen.doing() == Doing.CPU) >= Thresholds.MOSTLY;
        Verdict rated = brief && verdict.severity() == Severity.CRITICAL
                ? new Verdict(model, verdict.chain(), verdict.index(), Severity.WARNING)
                : verdict;
        return verdict.root("It is held by")
                .or(() ->
                        Optional.of(verdict.waitingCall()).filter(call -> call.frame() != null && verdict.index() == 0))
                .map(culprit -> rated.finding(
                        Kind.LOCK_CONTENTION,
                        verdict.waited(
                                hop.on().kind().equals("initializer")
                                        ? "for a class to be initialized"
                                        : "for the lock"),
                        culprit,
                        List.of(),
                        brief
                                ? "More threads will not help. Do less under the lock in " + culprit.shortMethod("")
                                        + ", or split it into several."
                                : "More threads will not help. Move " + culprit.shortMethod("")
                                        + " out from under the lock, or make it quick."));
    }

    /** Idle threads that line up to be the next to wait for a connection or an element, in the same call. */
    public static boolean takesTurnsToListen(Model model, List<Sighting> waits, List<Sighting> holders) {
        List<Frame> calls = waits.stream()
                .flatMap(seen -> seen.stack().innermost(frame -> !frame.isJdk()).stream())
                .distinct()
                .toList();
        return Profile.of(
                                holders.stream()
                                        .filter(seen -> seen.doing() != Doing.LOCK)
                                        .toList(),
                                model.application())
                        .share(seen -> calls.stream().allMatch(seen.stack()::isInside)
                                && (Idleness.listens(seen)
                                        || (seen.reason() == Reason.EMPTY
                                                && !ResourcePools.isOne(model, Objects.requireNonNull(seen.queue())))
                                        || (seen.on() != null
                                                && Purpose.of(model, Objects.requireNonNull(seen.blockedOn()), seen)
                                                        == Purpose.WORK)))
                >= Thresholds.MOSTLY;
    }
}
