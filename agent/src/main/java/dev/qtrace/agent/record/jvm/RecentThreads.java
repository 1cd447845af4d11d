package dev.qtrace.agent.record.jvm;

import java.lang.ref.WeakReference;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Some threads, held weakly, in the order in which they were last added. */
public final class RecentThreads {
    private final Map<Long, WeakReference<Thread>> byId = new LinkedHashMap<>(0);

    /** Makes it the latest. The earliest goes if there are then more than {@code most} that live. */
    public void add(long id, WeakReference<Thread> thread, int most) {
        dropEnded();
        byId.remove(id);
        byId.put(id, thread);
        if (byId.size() > most) {
            byId.remove(ids().iterator().next());
        }
    }

    public Set<Long> ids() {
        return byId.keySet();
    }

    /** Adds the live ones to the list, unless it has them. */
    public void addLiveTo(List<Thread> threads) {
        for (WeakReference<Thread> reference : byId.values()) {
            Thread thread = reference.get();
            if (thread != null && thread.isAlive()) {
                ThreadLists.addOnce(threads, thread);
            }
        }
    }

    public void dropEnded() {
        byId.values().removeIf(known -> ThisJvm.hasEnded(known.get()));
    }
}
