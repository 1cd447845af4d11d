package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.blame.Consumers;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** All of a pool's workers wait for tasks that are queued in the same pool, behind them. */
public final class PoolStarvation {
    private PoolStarvation() {}

    public static List<Finding> find(Model model, TracedQueue queue) {
        // Waits that time out let a starved pool creep on, so a standstill is not required.
        List<Span> spans = Stream.concat(
                        Episodes.standstills(queue).stream(), Episodes.of(queue, Episodes::hasWork).stream())
                .filter(span -> span.duration() >= Thresholds.SUSTAINED)
                .toList();
        if (spans.isEmpty() || !Usage.isWorkQueue(model, queue)) {
            return List.of();
        }
        return spans.stream()
                .flatMap(span -> examine(model, queue, span).stream())
                .limit(1)
                .toList();
    }

    private static Optional<Finding> examine(Model model, TracedQueue queue, Span span) {
        Consumers workers = new Consumers(model, queue, span);
        Map<List<Object>, Boolean> verdicts = new HashMap<>();
        Predicate<Sighting> own = seen -> seen.owner() == null
                && verdicts.computeIfAbsent(
                        List.of(seen.thread(), seen.stack()), unused -> awaitsOwnTask(model, queue, seen));
        // The rest may wait for one of those workers, or for a result that it has yet to make, as in a loading cache.
        Predicate<Sighting> behindWorker = seen -> seen.owner() == null
                ? seen.doing() == Doing.FUTURE
                        && Usage.lastSubmittedTo(model, seen)
                                .filter(pool -> !pool.equals(queue))
                                .isEmpty()
                : queue.has(seen.owner(), Role.CONSUMER);
        Predicate<Sighting> waiting = own;
        boolean proven = workers.profile().share(own) * workers.threads().size() >= Thresholds.MOSTLY
                && workers.profile().share(own.or(behindWorker)) >= Thresholds.STARVED;
        if (!proven) {
            waiting = seen -> awaitsUnknownThread(model, queue, seen);
            if (!isOneBatch(queue, span) || workers.profile().share(waiting) < Thresholds.STARVED) {
                return Optional.empty();
            }
        }
        Profile.Entry top = model.profile(workers.threads(), span, waiting).entries().stream()
                .findFirst()
                .orElse(null);
        if (top == null) {
            return Optional.empty();
        }
        int count = workers.threads().size();
        String summary = (count == 1 ? "Its one worker, " : "All its workers, ")
                + ThreadNames.of(workers.threads()) + ", waited for "
                + Figures.duration(span.duration()) + (proven ? " for" : ", likely for")
                + " tasks that are queued in the same pool. "
                + "With no worker free, "
                + Figures.count(Math.round(queue.series().depthAt(span.end())), "task") + " cannot start.";
        List<String> evidence = new ArrayList<>();
        new Blame(model)
                .busiestSite(
                        "",
                        queue,
                        Totals::enqueued,
                        site -> site.role() == Role.PRODUCER
                                && Usage.shareACall(
                                        model, site.stack(), top.typical().stack()))
                .map(Culprit::frame)
                .ifPresent(frame -> evidence.add("They submit to their own pool at " + frame + "."));
        if (!proven) {
            evidence.add("Nothing more is submitted, and no thread outside the pool is known to serve these waits.");
        }
        return Optional.of(
                new Finding(
                        Kind.POOL_STARVATION,
                        Episodes.severity(queue, span),
                        queue,
                        span,
                        summary,
                        new Blame(model).entry(count == 1 ? "It waits in" : "They wait in", top),
                        workers.threads(),
                        evidence,
                        proven
                                ? "More workers only put this off. Give the inner tasks a pool of their own, run them in the calling thread, or chain them without waiting."
                                : "Tasks that wait for each other must all run at once: give the pool a thread for each, or run the two kinds in separate pools."));
    }

    private static boolean awaitsOwnTask(Model model, TracedQueue queue, Sighting seen) {
        TracedQueue other = seen.queue();
        if (!seen.doing().needsAnotherThread()
                || seen.doing() == Doing.LOCK
                || (other != null && (seen.reason() != Reason.EMPTY || ResourcePools.isOne(model, other)))) {
            return false;
        }
        // A FutureTask that no thread runs has not started. If this worker gave it to no other pool, it is in this one.
        return Usage.lastSubmittedTo(model, seen)
                .map(queue::equals)
                .orElseGet(() -> "future".equals(seen.via())
                        && seen.stack().has(frame -> frame.method().equals("java.util.concurrent.FutureTask.awaitDone"))
                        && model.allQueues().stream()
                                .noneMatch(pool -> !pool.equals(queue)
                                        && pool.definition().pool() != null
                                        && !pool.definition().order().equals("delay")
                                        && pool.series().depthAt(seen.time()) > 0));
    }

    /** The pool stands still, and nothing more is submitted: what the workers need is either queued or never coming. */
    private static boolean isOneBatch(TracedQueue queue, Span span) {
        Span later = span.last(span.duration() - Thresholds.EPISODE_GAP);
        Totals totals = queue.series().totals(later);
        return Episodes.isOngoing(queue, span)
                && !queue.definition().order().equals("delay")
                && totals.enqueued() + totals.dequeued() + totals.failedOffers() + totals.waitNanos(Reason.FULL) == 0
                && queue.series().depthAt(later.start()) == queue.series().depthAt(later.end());
    }

    private static boolean awaitsUnknownThread(Model model, TracedQueue pool, Sighting seen) {
        TracedQueue other = seen.queue();
        if (other == null) {
            return seen.owner() == null
                    && (seen.doing() == Doing.FUTURE || seen.doing() == Doing.LATCH)
                    && Usage.lastSubmittedTo(model, seen)
                            .filter(target -> !target.equals(pool))
                            .isEmpty();
        }
        return (seen.reason() == Reason.FULL && other.uses(Role.CONSUMER).isEmpty())
                || (seen.reason() == Reason.EMPTY
                        && other.uses(Role.PRODUCER).isEmpty()
                        && !ResourcePools.isOne(model, other));
    }
}
