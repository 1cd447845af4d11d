package dev.qtrace.viewer.facts;

/** How a full resource turns work away. */
public enum Refusal {
    NONE,
    ABORT_POLICY,
    DISCARD_POLICY,
    DISCARD_OLDEST_POLICY,
    CALLER_RUNS_POLICY,
    /** A rejection handler of the application's or a library's, which did not queue the task again. */
    OTHER_POLICY,
    FAILED_OFFER,
    /** Producers ask how full the queue is, and then add nothing. */
    WITHHELD,
    /** Producers take old elements out to make room. */
    EVICTED,
    NO_PERMIT;

    /** Whether the work is known to be lost. Otherwise it may be handled in a way that cannot be seen. */
    public boolean isCertain() {
        return this == ABORT_POLICY || this == DISCARD_POLICY || this == DISCARD_OLDEST_POLICY;
    }
}
