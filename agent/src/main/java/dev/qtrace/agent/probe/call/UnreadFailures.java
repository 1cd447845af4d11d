package dev.qtrace.agent.probe.call;

import java.util.concurrent.atomic.AtomicIntegerArray;
import org.jspecify.annotations.Nullable;

/**
 * The identity hashes of the exceptions that futures have failed with lately, and that nobody has read from them. One that
 * another pushes out of its slot counts as read.
 */
public final class UnreadFailures {
    private static final AtomicIntegerArray HASHES = new AtomicIntegerArray(1024);

    /** Until a future has failed, the probes on reading do nothing. */
    public static volatile boolean any;

    private UnreadFailures() {}

    public static void add(int hash) {
        HASHES.set(hash & (HASHES.length() - 1), hash);
        any = true;
    }

    public static boolean contains(int hash) {
        return HASHES.get(hash & (HASHES.length() - 1)) == hash;
    }

    public static void remove(@Nullable Object exception) {
        int hash = System.identityHashCode(exception);
        if (hash != 0) {
            HASHES.compareAndSet(hash & (HASHES.length() - 1), hash, 0);
        }
    }
}
