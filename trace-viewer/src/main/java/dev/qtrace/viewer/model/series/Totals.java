package dev.qtrace.viewer.model.series;

import dev.qtrace.viewer.trace.records.Counts;
import dev.qtrace.viewer.trace.records.Reason;

/** Sums of a queue's counts, over some stretch of time or for one thread. */
public final class Totals {
    private long enqueued;
    private long dequeued;
    private long removed;
    private long failedOffers;
    private long retriedOffers;
    private long emptyPolls;
    private long emptyChecks;
    private long rejected;
    private long sizeCalls;
    private long capacityChecks;
    private long fullWaits;
    private long emptyWaits;
    private long lockWaits;
    private long delayWaits;
    private long fullNanos;
    private long emptyNanos;
    private long lockNanos;
    private long delayNanos;
    private long casAttempts;
    private long casFailures;

    /** Adds {@code share} of each count, for a record that lies partly outside the time of interest. */
    public void add(Counts counts, double share) {
        enqueued += part(counts.enqueued(), share);
        dequeued += part(counts.dequeued(), share);
        removed += part(counts.removed(), share);
        failedOffers += part(counts.failedOffers(), share);
        retriedOffers += part(counts.retriedOffers(), share);
        emptyPolls += part(counts.emptyPolls(), share);
        emptyChecks += part(counts.emptyChecks(), share);
        rejected += part(counts.rejected(), share);
        sizeCalls += part(counts.sizeCalls(), share);
        capacityChecks += part(counts.capacityChecks(), share);
        fullWaits += part(counts.fullWaits(), share);
        emptyWaits += part(counts.emptyWaits(), share);
        lockWaits += part(counts.lockWaits(), share);
        delayWaits += part(counts.delayWaits(), share);
        fullNanos += part(counts.fullNanos(), share);
        emptyNanos += part(counts.emptyNanos(), share);
        lockNanos += part(counts.lockNanos(), share);
        delayNanos += part(counts.delayNanos(), share);
    }

    public void add(Totals other, double share) {
        add(other.counts(), share);
        addCas(other.casAttempts, other.casFailures, share);
    }

    void addCas(long attempts, long failures, double share) {
        casAttempts += part(attempts, share);
        casFailures += part(failures, share);
    }

    void addWaiting(Slice state, long nanos) {
        fullNanos += state.waiting(Reason.FULL) * nanos;
        emptyNanos += state.waiting(Reason.EMPTY) * nanos;
        lockNanos += state.waiting(Reason.LOCK) * nanos;
        delayNanos += state.waiting(Reason.DELAY) * nanos;
    }

    private static long part(long count, double share) {
        return share >= 1 ? count : Math.round(count * share);
    }

    private Counts counts() {
        return new Counts(
                enqueued,
                dequeued,
                removed,
                failedOffers,
                retriedOffers,
                emptyPolls,
                emptyChecks,
                rejected,
                sizeCalls,
                capacityChecks,
                fullWaits,
                emptyWaits,
                lockWaits,
                delayWaits,
                fullNanos,
                emptyNanos,
                lockNanos,
                delayNanos);
    }

    public long enqueued() {
        return enqueued;
    }

    public long dequeued() {
        return dequeued;
    }

    public long removed() {
        return removed;
    }

    public long failedOffers() {
        return failedOffers;
    }

    public long retriedOffers() {
        return retriedOffers;
    }

    public long emptyPolls() {
        return emptyPolls;
    }

    public long emptyChecks() {
        return emptyChecks;
    }

    public long rejected() {
        return rejected;
    }

    public long sizeCalls() {
        return sizeCalls;
    }

    public long capacityChecks() {
        return capacityChecks;
    }

    public long casAttempts() {
        return casAttempts;
    }

    public long casFailures() {
        return casFailures;
    }

    /** Waits that ended. */
    public long waits(Reason reason) {
        return switch (reason) {
            case FULL -> fullWaits;
            case EMPTY -> emptyWaits;
            case LOCK -> lockWaits;
            case DELAY -> delayWaits;
        };
    }

    /** Time waited, summed over threads, open waits included. */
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
