package dev.qtrace.queues;

import org.jspecify.annotations.Nullable;

/** The threads that wait in a {@link HandoffQueue}. */
interface WaitingLine {
    /**
     * Meets a thread of the other kind.
     *
     * @param offered a producer's element, or null for a consumer
     * @param nanos how long to wait: not at all if it is zero or less, and without limit if it is {@link Waiter#FOREVER}
     * @return the element that changed hands, or null after a timeout or an interrupt, which stays pending
     */
    @Nullable
    Object meet(@Nullable Object offered, long nanos);
}
