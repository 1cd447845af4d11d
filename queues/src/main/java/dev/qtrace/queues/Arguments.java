package dev.qtrace.queues;

import static java.util.Objects.requireNonNull;

import java.util.Collection;

/** The argument checks that the queues share. */
final class Arguments {
    private Arguments() {}

    static int checkCapacity(int capacity) {
        if (capacity < 1) {
            throw new IllegalArgumentException("capacity must be at least 1, but is " + capacity);
        }
        return capacity;
    }

    /** Checks the other collection of {@code drainTo} or {@code addAll}. */
    static void checkOther(Collection<?> other, Collection<?> queue) {
        if (requireNonNull(other) == queue) {
            throw new IllegalArgumentException("a queue cannot transfer elements to itself");
        }
    }
}
