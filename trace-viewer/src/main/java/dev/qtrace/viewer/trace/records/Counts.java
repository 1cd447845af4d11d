package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** The totals that intervals and activities share. Each is a change, so they add up. */
public record Counts(
        long enqueued,
        long dequeued,
        long removed,
        long failedOffers,
        long retriedOffers,
        long emptyPolls,
        long emptyChecks,
        long rejected,
        long sizeCalls,
        long capacityChecks,
        long fullWaits,
        long emptyWaits,
        long lockWaits,
        long delayWaits,
        long fullNanos,
        long emptyNanos,
        long lockNanos,
        long delayNanos) {

    public long waits(Reason reason) {
        return switch (reason) {
            case FULL -> fullWaits;
            case EMPTY -> emptyWaits;
            case LOCK -> lockWaits;
            case DELAY -> delayWaits;
        };
    }

    public long waitNanos(Reason reason) {
        return switch (reason) {
            case FULL -> fullNanos;
            case EMPTY -> emptyNanos;
            case LOCK -> lockNanos;
            case DELAY -> delayNanos;
        };
    }

    static Counts from(Line line) {
        return new Counts(
                line.amount(Field.ENQUEUED),
                line.amount(Field.DEQUEUED),
                line.amount(Field.REMOVED),
                line.amount(Field.FAILED_OFFERS),
                line.amount(Field.RETRIED_OFFERS),
                line.amount(Field.EMPTY_POLLS),
                line.amount(Field.EMPTY_CHECKS),
                line.amount(Field.REJECTED),
                line.amount(Field.SIZE_CALLS),
                line.amount(Field.CAPACITY_CHECKS),
                line.amount(Field.FULL_WAITS),
                line.amount(Field.EMPTY_WAITS),
                line.amount(Field.LOCK_WAITS),
                line.amount(Field.DELAY_WAITS),
                line.amount(Field.FULL_NANOS),
                line.amount(Field.EMPTY_NANOS),
                line.amount(Field.LOCK_NANOS),
                line.amount(Field.DELAY_NANOS));
    }
}
