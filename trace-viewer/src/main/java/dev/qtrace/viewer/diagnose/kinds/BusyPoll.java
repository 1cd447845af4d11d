package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A consumer burns CPU asking an empty queue for work. */
public final class BusyPoll {
    private static final Pattern PAUSE = Pattern.compile(
            "yield0?|onSpinWait|park\\w*|sleep\\w*|nanoTime|currentTimeMillis|(is)?[iI]nterrupted|currentThread");

    private BusyPoll() {}

    public static List<Finding> find(Model model, TracedQueue queue) {
        List<Finding> findings = Episodes.of(
                        queue,
                        slice -> slice.span().perSecond(polls(slice)) >= Thresholds.POLLS_PER_SECOND
                                && polls(slice) >= slice.totals().dequeued() * Thresholds.POLLS_PER_ELEMENT)
                .stream()
                .flatMap(span -> polling(model, queue, span).stream())
                .toList();
        return findings.isEmpty() ? spinningInside(model, queue).stream().toList() : findings;
    }

    /** Asking an empty queue for its size is a poll too. */
    private static long polls(Slice slice) {
        return slice.totals().emptyPolls()
                + slice.totals().emptyChecks()
                + (slice.maxDepth() < Thresholds.BACKLOG_DEPTH ? slice.totals().sizeCalls() : 0);
    }

    private static long polls(Totals totals) {
        return totals.emptyPolls() + totals.emptyChecks() + totals.sizeCalls();
    }

    private static Optional<Finding> polling(Model model, TracedQueue queue, Span span) {
        long most = queue.uses().stream()
                .mapToLong(link -> polls(link.totals()))
                .max()
                .orElse(0);
        List<QueueUse> pollers = queue.uses().stream()
                .filter(link -> polls(link.totals()) > most * Thresholds.MINOR_SHARE)
                .toList();
        List<TracedThread> threads = pollers.stream().map(QueueUse::thread).toList();
        double rate = span.perSecond(
                queue.series().during(span).stream().mapToLong(BusyPoll::polls).sum());
        double each = rate / Math.max(1, threads.size());
        double cores = cores(threads, span);
        Profile profile = model.profile(threads, span, seen -> true);
        boolean burns = each >= Thresholds.SPINNING_POLLS_PER_SECOND
                || (each >= Thresholds.POLLS_PER_SECOND && cores >= Thresholds.POLLING_CPU);
        // A loop that looks at a queue between pieces of real work is not spinning.
        if (!burns || (!profile.isEmpty() && profile.share(seen -> isInPollingLoop(queue, seen)) < Thresholds.MOSTLY)) {
            return Optional.empty();
        }
        Blame blame = new Blame(model);
        Totals totals = queue.series().totals(span);
        Role role = totals.emptyPolls() * 2 >= polls(totals) ? Role.CONSUMER : Role.OBSERVER;
        Culprit culprit = blame.busiestSite("The loop is in", queue, BusyPoll::polls, site -> site.role() == role)
                .or(() -> profile.entries().stream().findFirst().map(entry -> blame.entry("The loop is in", entry)))
                .orElseGet(() -> Culprit.unknown(threads));
        String summary = (threads.isEmpty() ? "Threads" : ThreadNames.of(threads)) + " found the queue empty "
                + Figures.rough(rate) + " times a second for " + Figures.duration(span.duration()) + ", to get "
                + Figures.count(totals.dequeued(), "item") + ".";
        return Optional.of(
                finding(
                        queue,
                        span,
                        summary,
                        blame.orCreator(culprit, queue),
                        cores,
                        "Block instead: use take, or poll with a timeout of some milliseconds. If the queue cannot block, back off when it is empty."));
    }

    private static boolean isInPollingLoop(TracedQueue queue, Sighting seen) {
        QueueUse link = queue.use(seen.thread());
        if (seen.queue() != null || seen.stack().isEmpty() || link == null) {
            return true;
        }
        Frame top = seen.stack().frames().get(0);
        return (top.isJdk() && PAUSE.matcher(top.methodName()).matches())
                || top.className().startsWith("java.util.concurrent.")
                || Stream.of(Role.CONSUMER, Role.OBSERVER)
                        .flatMap(role -> link.sites(role).stream())
                        .anyMatch(site -> site.stack().isInside(top));
    }

    /** Some queues spin inside their own wait, as a Disruptor does with a yielding or busy-spin strategy. */
    private static Optional<Finding> spinningInside(Model model, TracedQueue queue) {
        for (Span span : Episodes.of(queue, slice -> slice.meanWaiting(Reason.EMPTY) >= Thresholds.MOSTLY)) {
            List<TracedThread> threads = queue.threads(Role.CONSUMER);
            Profile profile = model.profile(threads, span, seen -> true);
            double cores = cores(threads, span);
            if (cores >= Thresholds.WASTED_CPU
                    && profile.sightings().size() > 1
                    && profile.share(seen -> seen.isIn(queue)
                                    && seen.reason() == Reason.EMPTY
                                    && seen.state().equals("RUNNABLE"))
                            >= Thresholds.STARVED) {
                Blame blame = new Blame(model);
                return Optional.of(finding(
                        queue,
                        span,
                        ThreadNames.of(threads) + " spun on the CPU while the queue was empty, for "
                                + Figures.duration(span.duration()) + ".",
                        blame.orCreator(
                                blame.entry("The loop is in", profile.entries().get(0)), queue),
                        cores,
                        "Unless that core is set aside for low latency, choose a wait strategy that blocks."));
            }
        }
        return Optional.empty();
    }

    private static Finding finding(
            TracedQueue queue, Span span, String summary, Culprit culprit, double cores, String advice) {
        return new Finding(
                Kind.BUSY_POLL,
                Episodes.isSustained(queue, span) ? Severity.WARNING : Severity.INFO,
                queue,
                span,
                summary,
                culprit,
                List.of(),
                cores > 0 ? List.of("That took " + Figures.percent(cores) + " of a core.") : List.of(),
                advice);
    }

    /** The cores that the threads used between them; 0 if unknown. */
    private static double cores(List<TracedThread> threads, Span span) {
        return threads.stream()
                .mapToDouble(thread -> thread.sightings(span).stream()
                        .mapToDouble(Sighting::cpu)
                        .filter(cpu -> cpu >= 0)
                        .average()
                        .orElse(0))
                .sum();
    }
}
