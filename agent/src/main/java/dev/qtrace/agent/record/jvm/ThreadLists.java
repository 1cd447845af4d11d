package dev.qtrace.agent.record.jvm;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;

/** Searches lists of threads by identity, since a subclass of Thread can override {@code equals} and {@code hashCode}. */
public final class ThreadLists {
    private ThreadLists() {}

    public static void addOnce(List<Thread> threads, Thread thread) {
        for (Thread known : threads) {
            if (known == thread) {
                return;
            }
        }
        threads.add(thread);
    }

    /** Adds the live ones of {@code known}, each once. */
    public static void addLive(List<WeakReference<Thread>> known, List<Thread> threads) {
        for (WeakReference<Thread> reference : known) {
            Thread thread = reference.get();
            if (thread != null && thread.isAlive()) {
                addOnce(threads, thread);
            }
        }
    }

    /** Makes the thread the last of {@code known}, and drops those that have ended. */
    public static void remember(List<WeakReference<Thread>> known, WeakReference<Thread> latest) {
        for (int index = known.size() - 1; index >= 0; index--) {
            Thread thread = known.get(index).get();
            if (thread == null || thread == latest.get() || !thread.isAlive()) {
                known.remove(index);
            }
        }
        known.add(latest);
    }

    /** In their order. */
    public static List<Thread> distinct(List<Thread> threads) {
        IdentityHashMap<Thread, Thread> seen = new IdentityHashMap<>();
        List<Thread> distinct = new ArrayList<>();
        for (Thread thread : threads) {
            if (seen.put(thread, thread) == null) {
                distinct.add(thread);
            }
        }
        return distinct;
    }

    /** Keeps the order of the rest. */
    public static void removeAll(List<Thread> threads, List<Thread> unwanted) {
        IdentityHashMap<Thread, Thread> removed = new IdentityHashMap<>();
        for (Thread thread : unwanted) {
            removed.put(thread, thread);
        }
        threads.removeAll(removed.keySet());
    }
}
