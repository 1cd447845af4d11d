package dev.qtrace.viewer.trace;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;

/** A time as {@code --from} and {@code --to} take it: {@code nanos} after its origin. */
public record Moment(Origin origin, long nanos) {
    private static final long DAY = Duration.ofDays(1).toNanos();

    /** What a moment is counted from. */
    public enum Origin {
        TRACE_START,
        EPOCH,
        /** In UTC, on the day that puts the moment nearest to the trace. */
        MIDNIGHT
    }

    public static Moment inTrace(long nanos) {
        return new Moment(Origin.TRACE_START, nanos);
    }

    /** picocli calls this at each start, and the method that a record has by default takes 10 ms to link. */
    @Override
    public String toString() {
        return nanos + " ns after " + origin;
    }

    /** On the clock of a trace whose time 0 is {@code started}, and whose oldest remaining record is at {@code first}. */
    long in(Instant started, long first) {
        if (origin == Origin.TRACE_START) {
            return nanos;
        }
        if (started.equals(Instant.EPOCH)) {
            throw new InputException("the trace does not say when it began: give --from and --to as in 30s");
        }
        long time = TimeUnit.NANOSECONDS.convert(Duration.between(started, Instant.EPOCH.plusNanos(nanos)));
        return origin == Origin.EPOCH ? time : first + Math.floorMod(time - first + DAY / 2, DAY) - DAY / 2;
    }
}
