package dev.qtrace.agent.survey.facts;

import java.util.concurrent.locks.LockSupport;

/** Cuts a survey's work into slices with a rest between them, and says when its time is up. */
public final class Pace {
    private static final long SLICE = 20_000_000;
    private static final long REST = 1_000_000;

    private final Inquiry inquiry;
    private final long deadline;
    private long sliceEnd;

    public Pace(Inquiry inquiry, long nanos) {
        this.inquiry = inquiry;
        long now = System.nanoTime();
        deadline = now + nanos;
        sliceEnd = now + SLICE;
    }

    /** Rests if a slice is over. */
    public boolean goesOn() {
        long now = System.nanoTime();
        if (now - sliceEnd > 0) {
            LockSupport.parkNanos(REST);
            sliceEnd = System.nanoTime() + SLICE;
        }
        return now - deadline < 0 && !inquiry.cancelled;
    }
}
