package dev.qtrace.agent.probe.control;

import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;

/**
 * Tells whether the agent may allocate. An allocation that fails costs the application several full collections, and can
 * end its JVM. The free space alone does not tell, because garbage counts as used. So two references show what the
 * collector has done: it clears a weak one whenever it runs, and a soft one before it gives up.
 */
public final class Heap {
    private static final long MEGABYTE = 1 << 20;

    private static volatile SoftReference<Object> untilExhausted = new SoftReference<>(new Object());

    private static WeakReference<Object> untilCollected = new WeakReference<>(new Object());

    private Heap() {}

    /** What the heap could still take without a collection. */
    public static long free() {
        Runtime runtime = Runtime.getRuntime();
        return runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory();
    }

    /** Whether the heap has run out and has not recovered. A full heap can have a ninth free, in a survivor space. */
    public static boolean isFull() {
        return untilExhausted.get() == null
                && free() < Math.max(4 * MEGABYTE, Runtime.getRuntime().maxMemory() / 8);
    }

    /** For the recorder, which stops earlier than the probes: once a collection has left only a few of G1's regions free. */
    public static boolean hasRoomForATick() {
        boolean collected = untilCollected.get() == null;
        if (isFull()
                || (collected
                        && free() < Math.max(2 * MEGABYTE, Runtime.getRuntime().maxMemory() / 512))) {
            return false;
        }
        if (collected || untilExhausted.get() == null) {
            watch();
        }
        return true;
    }

    static void watch() {
        untilExhausted = new SoftReference<>(new Object());
        untilCollected = new WeakReference<>(new Object());
    }
}
