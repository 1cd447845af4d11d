package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** What one queue did over a stretch of time. The depths may be {@link #UNKNOWN}. */
public record Interval(
        int queue,
        long start,
        long duration,
        Counts counts,
        long depth,
        long maxDepth,
        int waitingFull,
        int waitingEmpty,
        int waitingLock,
        int waitingDelay,
        long casAttempts,
        long casFailures)
        implements TraceRecord {

    public long end() {
        return start + duration;
    }

    static Interval from(Line line) {
        return new Interval(
                line.requiredInt(Field.QUEUE),
                line.required(Field.START),
                line.amount(Field.DURATION),
                Counts.from(line),
                line.amountOrUnknown(Field.DEPTH),
                line.amountOrUnknown(Field.MAX_DEPTH),
                line.integer(Field.WAITING_FULL),
                line.integer(Field.WAITING_EMPTY),
                line.integer(Field.WAITING_LOCK),
                line.integer(Field.WAITING_DELAY),
                line.amount(Field.CAS_ATTEMPTS),
                line.amount(Field.CAS_FAILURES));
    }
}
