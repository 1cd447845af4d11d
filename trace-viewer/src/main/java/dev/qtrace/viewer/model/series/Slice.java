package dev.qtrace.viewer.model.series;

import dev.qtrace.viewer.trace.records.Counts;
import dev.qtrace.viewer.trace.records.Interval;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.values.Span;
import org.jspecify.annotations.Nullable;

/** What one queue did over a stretch of time: one interval of the trace, or several that were merged. */
public final class Slice {
    private final Totals totals = new Totals();
    private final long start;
    private final long startDepth;
    private long end;
    private long depth;
    private long maxDepth;
    private int waitingFull;
    private int waitingEmpty;
    private int waitingLock;
    private int waitingDelay;

    private Slice(Span span, long startDepth) {
        this.start = span.start();
        this.end = span.end();
        this.startDepth = startDepth;
    }

    /** The part of {@code interval} that lies in {@code span}. */
    static Slice of(Interval interval, Span span, @Nullable Slice previous) {
        Counts counts = interval.counts();
        long known = previous == null ? TraceRecord.UNKNOWN : previous.depth;
        // After an attach, the first depth that is known includes what was there before.
        long before = known >= 0 || interval.depth() < 0
                ? known
                : Math.max(0, interval.depth() - counts.enqueued() + counts.dequeued() + counts.removed());
        Slice slice = new Slice(span, before);
        double share = interval.duration() == 0 ? 1 : (double) span.duration() / interval.duration();
        slice.totals.add(counts, share);
        slice.totals.addCas(interval.casAttempts(), interval.casFailures(), share);
        slice.depth = interval.depth();
        slice.maxDepth = Math.max(interval.depth(), interval.maxDepth());
        slice.waitingFull = interval.waitingFull();
        slice.waitingEmpty = interval.waitingEmpty();
        slice.waitingLock = interval.waitingLock();
        slice.waitingDelay = interval.waitingDelay();
        return slice;
    }

    /** A stretch after this slice in which nothing changed. */
    Slice continuedOver(Span span) {
        Slice slice = new Slice(span, depth);
        slice.takeStateOf(this);
        slice.maxDepth = depth;
        slice.totals.addWaiting(this, span.duration());
        return slice;
    }

    void absorb(Slice next) {
        totals.add(next.totals, 1);
        end = Math.max(end, next.end);
        maxDepth = Math.max(maxDepth, next.maxDepth);
        takeStateOf(next);
    }

    private void takeStateOf(Slice other) {
        depth = other.depth;
        waitingFull = other.waitingFull;
        waitingEmpty = other.waitingEmpty;
        waitingLock = other.waitingLock;
        waitingDelay = other.waitingDelay;
    }

    public long start() {
        return start;
    }

    public long end() {
        return end;
    }

    public Span span() {
        return new Span(start, end);
    }

    public Totals totals() {
        return totals;
    }

    /** The depth at the start; negative if unknown. */
    public long startDepth() {
        return startDepth;
    }

    /** The depth at the end; negative if unknown. */
    public long depth() {
        return depth;
    }

    /** Negative if unknown. */
    public long maxDepth() {
        return maxDepth;
    }

    /** Threads waiting at the end. */
    public int waiting(Reason reason) {
        return switch (reason) {
            case FULL -> waitingFull;
            case EMPTY -> waitingEmpty;
            case LOCK -> waitingLock;
            case DELAY -> waitingDelay;
        };
    }

    /** The mean number of threads that waited. */
    public double meanWaiting(Reason reason) {
        return end == start ? 0 : (double) totals.waitNanos(reason) / (end - start);
    }
}
