package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.call.Rejections;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.record.jvm.PoolWorkers;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the workers of pools that no probe announces: those that started before an attach, and all those of a pool whose
 * class was left alone. A thread shows its pool in the task that it was started with. One whose factory wrapped that task
 * does not, but a pool that is known otherwise lists its threads.
 */
public final class Workers {
    private final Trace trace;
    private final QueueReaders readers;

    /** The ids of the threads that have been looked at, and whether each is written as a worker. */
    private final Map<Long, Boolean> seen = new HashMap<>();

    public Workers(Trace trace, QueueReaders readers) {
        this.trace = trace;
        this.readers = readers;
    }

    public void update(List<Thread> threads, long now) throws IOException {
        if (!Rejections.jdkPoolLacksProbes && !Rejections.tomcatPoolLacksProbes) {
            return;
        }
        boolean mayBeWrapped = false;
        for (Thread thread : threads) {
            if (seen.putIfAbsent(JdkInternals.id(thread), false) == null) {
                mayBeWrapped |= enlist(thread, PoolWorkers.poolOf(thread), now) == null;
            }
        }
        if (mayBeWrapped) {
            for (QueueReader reader : new ArrayList<>(readers.all())) {
                WeakReference<Object> executor = reader.state.executor;
                if (executor != null) {
                    enlistAll(executor.get(), now);
                }
            }
        }
        if (seen.size() > 2 * threads.size()) {
            forgetAllBut(threads);
        }
    }

    public void enlistAll(@Nullable Object pool, long now) throws IOException {
        for (Thread thread : PoolWorkers.threadsOf(pool)) {
            enlist(thread, pool, now);
        }
    }

    /** Returns the reader of the pool's queue; null if there is no pool, or its queue is not traced. */
    public @Nullable QueueReader enlist(Thread thread, @Nullable Object pool, long now) throws IOException {
        Object queue = pool == null ? null : PoolWorkers.queueOf(pool);
        QueueState state = queue == null ? null : QueueTable.forUse(queue);
        if (pool == null || state == null || state.overflow || readers.add(state).state.excluded) {
            return null;
        }
        state.serve(pool);
        QueueReader reader = readers.add(state);
        if (!Boolean.TRUE.equals(seen.put(JdkInternals.id(thread), true))) {
            reader.addWorker(thread);
            RecordedQueue recorded = readers.recordedOfPool(reader, now);
            trace.out.insist(Ration.DETAIL);
            Details.beginSite(trace, recorded, trace.threads.of(thread), now, "consumer", "runWorker")
                    .end();
        }
        return reader;
    }

    private void forgetAllBut(List<Thread> threads) {
        Set<Long> live = new HashSet<>();
        for (Thread thread : threads) {
            live.add(JdkInternals.id(thread));
        }
        seen.keySet().retainAll(live);
    }
}
