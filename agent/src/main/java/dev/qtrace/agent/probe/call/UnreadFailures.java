package dev.qtrace.agent.probe.call;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.jspecify.annotations.Nullable;

/**
 * The identity hashes of the exceptions that futures have failed with lately, and that nobody has read from them. The oldest
 * makes way for a new one, and then counts as read.
 */
public final class UnreadFailures {
    private static final AtomicIntegerArray HASHES = new AtomicIntegerArray(128);

    /** Until a future has failed, the probes on reading do nothing. */
    public static final AtomicInteger ADDED = new AtomicInteger();

    private UnreadFailures() {}

    public static void add(int hash) {
        HASHES.set(ADDED.getAndIncrement() & (HASHES.length() - 1), hash);
    }

    public static boolean contains(int hash) {
        return replace(hash, hash);
    }

    public static void remove(@Nullable Object exception) {
        replace(System.identityHashCode(exception), 0);
    }

    private static boolean replace(int hash, int with) {
        boolean found = false;
        for (int slot = 0; hash != 0 && slot < HASHES.length(); slot++) {
            found |= HASHES.get(slot) == hash && HASHES.compareAndSet(slot, hash, with);
        }
        return found;
    }
}
