package dev.qtrace.agent.record.jvm;

import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Searches lists of threads by identity, since a subclass of Thread can override {@code equals} and {@code hashCode}. */
public final class ThreadLists {
    private ThreadLists() {}

    public static void addOnce(List<Thread> threads, Thread thread) {
        if (!Items.any(threads, known -> known == thread)) {
            threads.add(thread);
        }
    }

    /** In their order. */
    public static Map<Long, Thread> byId(List<Thread> threads) {
        Map<Long, Thread> byId = new LinkedHashMap<>();
        for (Thread thread : threads) {
            byId.put(JdkInternals.id(thread), thread);
        }
        return byId;
    }

    /** Keeps the order of the rest. */
    public static void removeAll(List<Thread> threads, List<Thread> unwanted) {
        Set<Thread> removed = Collections.newSetFromMap(new IdentityHashMap<>());
        removed.addAll(unwanted);
        threads.removeAll(removed);
    }
}
