package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.blockers.ResourcePool;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.tables.OpenLeases;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes who keeps the resources of the pools that are no queues, once a thread has waited for one. */
final class Leases {

    /** A waiter is in the pool's code if one of this many of its innermost frames outside the JDK is. */
    private static final int WAITING_FRAMES = 3;

    /** The first blocker at which a thread waited for each pool. */
    final Map<ResourcePool, RecordedBlocker> waitedOn = new HashMap<>();

    private final OpenLeases open = new OpenLeases();

    /** The pool in whose leasing method, or in whose future, the thread waits; null if there is none. */
    static @Nullable ResourcePool poolAwaited(Snapshot snapshot) {
        ResourcePool pool = ResourcePool.enteredLastBy(snapshot.thread);
        int seen = 0;
        for (StackTraceElement frame : snapshot.frames.elements) {
            String type = frame.getClassName();
            if (pool == null || (!Frames.isInJdk(type) && ++seen > WAITING_FRAMES)) {
                return null;
            }
            String method =
                    type.equals(pool.className) ? pool.method : type.startsWith(pool.className + "$") ? "get" : "";
            if (frame.getMethodName().equals(method)) {
                return pool;
            }
        }
        return null;
    }

    void update(Trace trace, long now) throws IOException {
        List<ResourcePool> pools = ResourcePool.all();
        waitedOn.keySet().retainAll(pools);
        for (ResourcePool pool : pools) {
            RecordedBlocker blocker = waitedOn.get(pool);
            open.extend(trace, pool.loans, blocker == null ? null : blocker.current(), now);
        }
        open.endOthers(trace, now);
    }
}
