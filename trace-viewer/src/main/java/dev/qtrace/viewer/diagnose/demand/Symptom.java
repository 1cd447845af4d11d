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
    /** Nobody is left to read an input. */
    UNREAD,
    /** A call that is usually quick takes long. */
    SLOW_CALL,
    /** A call takes long again and again, and was not seen to be quick. */
    LONG_CALLS,
    /** A pool's workers are never idle, and its queue is out of sight. */
    NEVER_IDLE,
    /** Threads stand in one call. Whether that is owed work or idleness depends on where the wait ends. */
    LONG_WAIT;

    /** Whether only elements wait, and no thread. */
    public boolean isQueuedWork() {
        return this == GROWING || this == LONG_LINE || this == STANDSTILL;
    }

    /** Whether its threads wait for no resource, but are themselves at work. */
    public boolean isAtWork() {
        return this == SLOW_CALL || this == NEVER_IDLE;
    }

    /** The clause for one that has not ended, up to the resource's name. */
    public String owed() {
        return this == NEVER_IDLE
                ? "work may be waiting out of sight for "
                : isQueuedWork() ? "work is still waiting in " : "threads are still waiting for ";
    }
}
