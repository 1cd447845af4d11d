package dev.qtrace.viewer.diagnose.signs;

import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

/** Finds the stretches in which a queue showed some sign of trouble, and tells how serious their length is. */
public final class Episodes {
    private Episodes() {}

    /** The longest few runs of slices that pass the test, short breaks included. */
    public static List<Span> of(TracedQueue queue, Predicate<Slice> troubled) {
        return longest(runs(queue, troubled, Thresholds.EPISODE_GAP), Thresholds.NOTICEABLE);
    }

    /** Every run in order of time, joined across breaks of up to {@code gap}. */
    public static List<Span> runs(TracedQueue queue, Predicate<Slice> troubled, long gap) {
        List<Span> runs = new ArrayList<>();
        for (Slice slice : queue.series().slices()) {
            if (!troubled.test(slice)) {
                continue;
            }
            int last = runs.size() - 1;
            if (last >= 0 && slice.start() - runs.get(last).end() <= gap) {
                runs.set(last, new Span(runs.get(last).start(), slice.end()));
            } else {
                runs.add(slice.span());
            }
        }
        return runs;
    }

    public static List<Span> longest(List<Span> spans, long shortest) {
        return spans.stream()
                .filter(span -> span.duration() >= shortest)
                .sorted(Comparator.comparingLong(Span::duration).reversed())
                .limit(Thresholds.EPISODES_EXAMINED)
                .toList();
    }

    /** The longest few stretches in which work was waiting and none was taken. */
    public static List<Span> standstills(TracedQueue queue) {
        return longest(
                allStandstills(queue).stream()
                        .map(span -> reachingBack(queue, span))
                        .toList(),
                Thresholds.SUSTAINED);
    }

    /** A queue is found some time after an attach. If a thread had been waiting on it all along, its trouble is as old. */
    public static Span reachingBack(TracedQueue queue, Span span) {
        return span.start() - queue.life().start() > Thresholds.EPISODE_GAP
                ? span
                : new Span(
                        queue.openWaits().stream()
                                .filter(Waiting::beforeAttach)
                                .mapToLong(wait -> wait.span().start())
                                .reduce(span.start(), Math::min),
                        span.end());
    }

    public static List<Span> allStandstills(TracedQueue queue) {
        boolean counted = !queue.definition().depthOnly();
        return runs(
                queue,
                slice -> hasWork(slice)
                        && (counted ? slice.totals().dequeued() == 0 : slice.depth() >= slice.startDepth()),
                0);
    }

    /** Work was waiting, and no consumer was. */
    public static boolean hasWork(Slice slice) {
        boolean pending = slice.depth() > 0
                || slice.waiting(Reason.FULL) > 0
                || slice.totals().failedOffers() > 0;
        return pending && !consumersIdle(slice.totals(), slice.span());
    }

    public static boolean consumersIdle(Totals totals, Span span) {
        return span.share(totals.idleNanos()) >= Thresholds.CONSUMERS_IDLE;
    }

    public static boolean isOngoing(TracedQueue queue, Span span) {
        return queue.life().end() - span.end() <= Thresholds.EPISODE_GAP;
    }

    /** Whether an episode is too long to be a burst. */
    public static boolean isSustained(TracedQueue queue, Span span) {
        if (isOngoing(queue, span)) {
            return span.duration() >= Thresholds.SUSTAINED;
        }
        Span before = new Span(queue.life().start(), span.start());
        Totals early = queue.series().totals(before);
        boolean keptUp =
                early.dequeued() >= Thresholds.STEADY_FLOW && early.waits(Reason.EMPTY) >= Thresholds.STEADY_FLOW;
        boolean atStart = !keptUp
                && queue.series()
                                .totals(new Span(before.start(), before.end() - Thresholds.EPISODE_GAP))
                                .dequeued()
                        == 0;
        return span.duration() >= (atStart ? Thresholds.SUSTAINED_AT_START : Thresholds.SUSTAINED_IF_OVER);
    }

    /** Critical while it lasts, a warning once it has passed, and only of interest if it was short. */
    public static Severity severity(TracedQueue queue, Span span) {
        if (!isSustained(queue, span)) {
            return Severity.INFO;
        }
        return isOngoing(queue, span) ? Severity.CRITICAL : Severity.WARNING;
    }
}
