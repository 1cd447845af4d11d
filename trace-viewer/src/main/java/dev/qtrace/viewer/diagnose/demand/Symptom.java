package dev.qtrace.viewer.diagnose.demand;

/** How owed work shows. Of two on one resource, the first says more. */
public enum Symptom {
    REFUSED,
    OVERDUE,
    /** Threads wait for a lock, a lease or room. */
    WAITING,
    /** Work is queued faster than it is taken. */
    GROWING,
    /** The queue has stopped growing, but each element waits long. */
    LONG_LINE,
    /** Work is queued, and none is taken. */
    STANDSTILL,
    /** A call that is usually quick takes long. */
    SLOW_CALL,
    /** Threads stand in one call. Whether that is owed work or idleness depends on where the wait ends. */
    LONG_WAIT;

    /** Whether only elements wait, and no thread. */
    public boolean isQueuedWork() {
        return this == GROWING || this == LONG_LINE || this == STANDSTILL;
    }
}
