package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.control.Tracing;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A ring of the times at which a FIFO queue's latest inserts began. If an element leaves with three behind it, it was the fourth
 * latest to come. So no element need be recognised, and one object may be in the queue many times.
 *
 * <p>The depth and the ring are not read at one moment. An insert in progress, another thread's removal and a removal from the
 * middle each lead to a later element's time. So a time in the queue can be too short, and not too long.
 */
public final class InsertTimes {
    private static final int MASK = 2047;

    /** Slots are cleared this far ahead, so that one that is claimed and not yet written does not hold the last lap's time. */
    private static final int AHEAD = 32;

    private final AtomicInteger inserts = new AtomicInteger();
    private final long[] times = new long[MASK + 1];

    /** Counts an insert before it takes effect, since a consumer can have the element before its producer returns. */
    public void begin() {
        int insert = inserts.getAndIncrement();
        times[insert & MASK] = Tracing.now();
        times[(insert + AHEAD) & MASK] = 0;
    }

    public void cancel() {
        inserts.decrementAndGet();
    }

    /** When the element came that has just left {@code depth} others behind; 0 if that is not known. */
    long ofElementAheadOf(int depth) {
        return depth < 0 || depth > MASK ? 0 : times[(inserts.get() - 1 - depth) & MASK];
    }
}
