package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.call.Rejections;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.record.jvm.PoolWorkers;
import dev.qtrace.agent.record.jvm.ThreadLists;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads from each pool's fields who its workers are, which of them have a task in hand, and how many tasks they have
 * completed. It also announces the workers that no probe does: those that started before an attach, and all those of a pool
 * whose class was left alone. A thread shows its pool in the task that it was started with. One whose factory wrapped that
 * task does not, but a pool that is known otherwise lists its threads.
 */
public final class Workers {
    private final Trace trace;
    private final QueueReaders readers;

    /** The ids of the threads that have been looked at, and whether each is written as a worker. */
    private final Map<Long, Boolean> seen = new HashMap<>();

    private boolean atTheAttach;

    public Workers(Trace trace, QueueReaders readers) {
        atTheAttach = trace.settings.attached;
        this.trace = trace;
        this.readers = readers;
    }

    public void update(List<Thread> threads, long now) throws IOException {
        boolean unannounced = atTheAttach || Rejections.jdkPoolLacksProbes || Rejections.tomcatPoolLacksProbes;
        atTheAttach = false;
        for (Thread thread : threads) {
            if (unannounced && seen.putIfAbsent(JdkInternals.id(thread), false) == null) {
                enlist(thread, PoolWorkers.poolOf(thread), now);
            }
        }
        if (seen.size() > 2 * threads.size()) {
            seen.keySet().retainAll(ThreadLists.byId(threads).keySet());
        }
        for (QueueReader reader : readers.all()) {
            WeakReference<Object> executor = reader.state.executor;
            Object pool = executor == null || reader.state.excluded ? null : executor.get();
            if (pool != null) {
                read(pool, reader, unannounced, now);
            }
        }
    }

    public void enlistAll(Object pool, long now) throws IOException {
        for (PoolWorkers.Worker worker : PoolWorkers.workersOf(pool)) {
            enlist(worker.thread, pool, now);
        }
    }

    /** Those that have ended are read first, so that a worker that ends meanwhile is missed for a tick, and not counted twice. */
    private void read(Object pool, QueueReader reader, boolean unannounced, long now) throws IOException {
        long completed = PoolWorkers.completedByEnded(pool);
        List<PoolWorkers.Worker> workers = PoolWorkers.workersOf(pool);
        RecordedQueue recorded = reader.folded ? null : reader.recorded;
        int busy = 0;
        for (PoolWorkers.Worker worker : workers) {
            if (unannounced && worker.thread.isAlive()) {
                announce(worker.thread, reader, now);
            }
            completed += worker.completed;
            busy += JdkInternals.state(worker.lock) > 0 ? 1 : 0;
            if (recorded != null && worker.thread.isAlive()) {
                trace.threads.of(worker.thread).worksFor(recorded, worker.lock);
            }
        }
        if (recorded != null) {
            recorded.notePool(workers.size(), busy, completed);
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
        announce(thread, reader, now);
        return reader;
    }

    private void announce(Thread thread, QueueReader reader, long now) throws IOException {
        if (!Boolean.TRUE.equals(seen.put(JdkInternals.id(thread), true))) {
            reader.workers.add(JdkInternals.id(thread), new WeakReference<>(thread), Integer.MAX_VALUE);
            RecordedQueue recorded = readers.recordedOfSite(reader, now);
            trace.out.insist(Ration.DETAIL);
            Details.beginSite(trace, recorded, trace.threads.of(thread), now, "consumer", "runWorker")
                    .end();
        }
    }
}
