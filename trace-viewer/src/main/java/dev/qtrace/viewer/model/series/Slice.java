package dev.qtrace.viewer.model.series;

import dev.qtrace.viewer.trace.records.Interval;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.Span;

/**
 * What one queue did over a stretch of time: one interval of the trace, or several that were merged. A depth is negative
 * if it is unknown.
 *
 * @param depth at the end
 * @param progress if it is {@code uncounted}, the fewest elements that can have come or gone, by its fields
 */
public record Slice(
        Span span, Totals totals, long startDepth, long depth, long maxDepth, boolean uncounted, long progress) {

    /** The part of {@code interval} that lies in {@code span}. {@code known} is the depth with which the one before ended. */
    static Slice of(Interval interval, Span span, long known) {
        Totals whole = interval.totals();
        // After an attach, the first depth that is known includes what was there before.
        long before = known >= 0 || interval.depth() < 0
                ? known
                : Math.max(0, interval.depth() - whole.enqueued() + whole.dequeued() + whole.removed());
        double share = interval.duration() == 0 ? 1 : (double) span.duration() / interval.duration();
        long maxDepth = Math.max(interval.depth(), interval.maxDepth());
        long progress = interval.moved() ? Math.max(1, Math.round(interval.completed() * share)) : 0;
        return new Slice(
                span,
                Totals.NONE.plus(whole, share),
                before,
                interval.depth(),
                maxDepth,
                interval.uncounted(),
                progress);
    }

    /** A stretch after {@code last} in which nothing changed. */
    static Slice after(Interval last, Span span) {
        long nanos = span.duration();
        Totals waited = Totals.ofWaiting(
                last.waitingFull() * nanos,
                last.waitingEmpty() * nanos,
                last.waitingLock() * nanos,
                last.waitingDelay() * nanos);
        return new Slice(span, waited, last.depth(), last.depth(), last.depth(), last.uncounted(), 0);
    }

    public Slice plus(Slice next) {
        Span both = new Span(span.start(), Math.max(end(), next.end()));
        long deepest = Math.max(maxDepth, next.maxDepth);
        return new Slice(
                both,
                totals.plus(next.totals),
                startDepth,
                next.depth,
                deepest,
                uncounted || next.uncounted,
                progress + next.progress);
    }

    public long end() {
        return span.end();
    }

    /** The mean number of threads that waited. */
    double meanWaiting(Reason reason) {
        return span.share(totals.waitNanos(reason));
    }
}
