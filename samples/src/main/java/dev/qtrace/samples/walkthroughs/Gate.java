package dev.qtrace.samples.walkthroughs;

import java.util.Collection;
import java.util.concurrent.CompletableFuture;

/**
 * Holds a queue's lock from outside. Given to {@code contains} or {@code remove}, it is compared with an element under
 * the lock, and its {@code equals} waits until the gate opens.
 */
final class Gate {
    /** A semaphore would be traced, and its steps would mix with the queue's. */
    private final CompletableFuture<Boolean> opened = new CompletableFuture<>();

    void open() {
        opened.complete(true);
    }

    /** Returns when the gate opens. The queue must hold an element. */
    void holdLockOf(Collection<Object> queue) {
        if (!queue.contains(this)) {
            throw new IllegalStateException("the queue is empty, so its lock was not held");
        }
    }

    void pass() {
        opened.join();
    }

    /** Equal to everything, so the search ends at the first element. */
    @Override
    public boolean equals(Object other) {
        pass();
        return true;
    }

    @Override
    public int hashCode() {
        return 0;
    }
}
