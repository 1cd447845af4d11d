package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;

/** The totals that intervals and activities share. Each is a change, so they add up. */
public record Counts(
        @Amount long enqueued,
        @Amount long dequeued,
        @Amount long removed,
        @Amount long failedOffers,
        @Amount long retriedOffers,
        @Amount long emptyPolls,
        @Amount long emptyChecks,
        @Amount long rejected,
        @Amount long sizeCalls,
        @Amount long capacityChecks,
        @Amount long fullWaits,
        @Amount long emptyWaits,
        @Amount long lockWaits,
        @Amount long delayWaits,
        @Amount long fullNanos,
        @Amount long emptyNanos,
        @Amount long lockNanos,
        @Amount long delayNanos) {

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
}
