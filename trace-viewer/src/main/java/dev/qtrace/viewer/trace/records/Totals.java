package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;

/**
 * What a queue did, over some stretch of time or for one thread. Each figure is a change, so they add up. The times
 * waited are summed over threads and include open waits, while the numbers of waits are of those that ended.
 */
public record Totals(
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
        @Amount long delayNanos,
        @Amount long casAttempts,
        @Amount long casFailures) {
    public static final Totals NONE = ofWaiting(0, 0, 0, 0);

    /** Of a time in which threads only waited. */
    public static Totals ofWaiting(long fullNanos, long emptyNanos, long lockNanos, long delayNanos) {
        return new Totals(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, fullNanos, emptyNanos, lockNanos, delayNanos, 0, 0);
    }

    public Totals plus(Totals other) {
        return plus(other, 1);
    }

    /** Adds {@code share} of each figure, for a record that lies partly outside the time of interest. */
    public Totals plus(Totals other, double share) {
        return new Totals(
                enqueued + part(other.enqueued, share),
                dequeued + part(other.dequeued, share),
                removed + part(other.removed, share),
                failedOffers + part(other.failedOffers, share),
                retriedOffers + part(other.retriedOffers, share),
                emptyPolls + part(other.emptyPolls, share),
                emptyChecks + part(other.emptyChecks, share),
                rejected + part(other.rejected, share),
                sizeCalls + part(other.sizeCalls, share),
                capacityChecks + part(other.capacityChecks, share),
                fullWaits + part(other.fullWaits, share),
                emptyWaits + part(other.emptyWaits, share),
                lockWaits + part(other.lockWaits, share),
                delayWaits + part(other.delayWaits, share),
                fullNanos + part(other.fullNanos, share),
                emptyNanos + part(other.emptyNanos, share),
                lockNanos + part(other.lockNanos, share),
                delayNanos + part(other.delayNanos, share),
                casAttempts + part(other.casAttempts, share),
                casFailures + part(other.casFailures, share));
    }

    private static long part(long count, double share) {
        return share >= 1 ? count : Math.round(count * share);
    }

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

    /** Time that consumers had nothing to do. */
    public long idleNanos() {
        return emptyNanos + delayNanos;
    }
}
