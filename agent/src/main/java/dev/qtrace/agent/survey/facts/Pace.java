package dev.qtrace.agent.survey.facts;

import dev.qtrace.agent.probe.control.Heap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/**
 * Cuts a survey's work into slices with a rest between them, and says when its time is up. That is CPU time, so that a
 * busy machine gets the same answers. It may not dawdle for ever, though, and it gives way when the heap runs short.
 */
public final class Pace {
    public static final String NO_ROOM = "the heap is nearly full";

    private static final long LEAST_FREE_BYTES = 4L << 20;
    private static final long SLICE = 20_000_000;
    private static final long REST = 1_000_000;
    private static final int MOST_STRETCH = 5;

    private final Inquiry inquiry;
    private final LongSupplier spent;
    private final long limit;
    private final long deadline;
    private long sliceEnd;
    private boolean over;

    /** {@code spent} tells the time that the calling thread has used. */
    public Pace(Inquiry inquiry, LongSupplier spent, long nanos) {
        this.inquiry = inquiry;
        this.spent = spent;
        limit = spent.getAsLong() + nanos;
        long now = System.nanoTime();
        deadline = now + Math.min(nanos, Long.MAX_VALUE / 4 / MOST_STRETCH) * MOST_STRETCH;
        sliceEnd = now + Math.min(SLICE, nanos);
    }

    /** Rests if a slice is over. */
    public boolean goesOn() {
        long now = System.nanoTime();
        if (!over && now - sliceEnd > 0) {
            over = spent.getAsLong() >= limit || now - deadline > 0;
            if (Heap.isFull() || Heap.free() < LEAST_FREE_BYTES) {
                inquiry.trouble = NO_ROOM;
                over = true;
            }
            LockSupport.parkNanos(REST);
            sliceEnd = System.nanoTime() + SLICE;
        }
        return !over && !inquiry.cancelled;
    }
}
