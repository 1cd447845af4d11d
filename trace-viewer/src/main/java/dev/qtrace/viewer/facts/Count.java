package dev.qtrace.viewer.facts;

/** What a {@link Flow} counts. Times are nanoseconds, summed over threads. */
public enum Count {
    ARRIVALS,
    /** Elements that were taken, or waiters that were woken. */
    COMPLETIONS,
    /** Elements that left in another way: removed, cleared or evicted. */
    REMOVALS,
    /** Work that was turned away, and not offered again. */
    REFUSALS,
    /** Failed offers that were tried again. */
    RETRIES,
    /** Removals that found nothing. */
    EMPTY_POLLS,
    /** Calls of {@code isEmpty} or {@code peek} that found nothing. */
    EMPTY_CHECKS,
    SIZE_CALLS,
    CAPACITY_CHECKS,
    NANOS_FOR_ROOM,
    NANOS_FOR_ELEMENT,
    /** Time that consumers had nothing to do: no element, or none that was due. */
    NANOS_IDLE,
    NANOS_FOR_LOCK,
    /** Waits for an element that ended. */
    WAITS_FOR_ELEMENT,
    WAITS_FOR_LOCK,
    NANOS_ON_CPU,
    /** Time that threads were runnable and did not run. */
    NANOS_FOR_CPU,
    CAS_ATTEMPTS,
    CAS_FAILURES
}
