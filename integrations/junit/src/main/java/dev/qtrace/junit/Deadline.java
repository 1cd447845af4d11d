package dev.qtrace.junit;

import java.util.concurrent.TimeUnit;

/** When JUnit will interrupt one call of a method. Times are those of {@link System#nanoTime}. */
final class Deadline {
    /** A diagnosis ends this long before an interrupt, since totals come in intervals of 100 ms. */
    static final long MARGIN = TimeUnit.MILLISECONDS.toNanos(150);

    /** Long enough for the watchdog to look at least once. */
    private static final long NEAR = TimeUnit.MILLISECONDS.toNanos(400);

    private static final long GRACE = TimeUnit.SECONDS.toNanos(3);

    private final long began;
    private final long timeout;

    /** Where the threads were just before; empty until then. */
    volatile String whereabouts = "";

    volatile boolean returned;

    /** Whether a diagnosis has been started. */
    volatile boolean told;

    Deadline(long began, long timeout) {
        this.began = began;
        this.timeout = timeout;
    }

    long lastQuietMoment() {
        return began + timeout - MARGIN;
    }

    boolean isNear(long now) {
        return now - began >= timeout - NEAR && !isPast(now);
    }

    boolean isPast(long now) {
        return now - began >= timeout;
    }

    boolean isIgnored(long now) {
        return !returned && now - began - GRACE >= timeout;
    }
}
