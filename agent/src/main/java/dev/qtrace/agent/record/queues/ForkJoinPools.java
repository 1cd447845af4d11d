package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.call.ForkJoinWorker;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.TaskRun;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.RecentThreads;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.QueueThreads;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import org.jspecify.annotations.Nullable;

/**
 * Follows the depth and the tasks of fork/join pools and of Kotlin's schedulers, which it finds through their workers. Their queues are not rewritten: they
 * change in every release, and they schedule virtual threads.
 */
public final class ForkJoinPools {
    private static final long SEARCH_PERIOD = 200 * Nanos.MILLISECOND;
    private static final int MOST_POOLS = 256;

    private final Trace trace;
    private final List<Pool> pools = new ArrayList<>();
    private long nextSearch;

    public ForkJoinPools(Trace trace) {
        this.trace = trace;
    }

    public void update(long now, long elapsed) throws IOException {
        if (now >= nextSearch) {
            nextSearch = now + (now < Nanos.SECOND ? 0 : SEARCH_PERIOD);
            search(now - elapsed, now);
        }
        for (Pool known : pools) {
            Object pool = known.pool.get();
            known.recorded.depth = pool instanceof ForkJoinPool
                    ? BaseMethods.depth((ForkJoinPool) pool)
                    : Schedulers.depth(trace.fields, pool);
            known.pace();
            known.recorded.retired =
                    pool instanceof ForkJoinPool ? BaseMethods.isTerminated((ForkJoinPool) pool) : pool == null;
        }
        pools.removeIf(known -> known.recorded.retired);
    }

    public void write(TaskRun task) throws IOException {
        for (Pool known : pools) {
            if (known.workers.ids().contains(task.thread.id)) {
                known.tasks.write(trace, known.recorded, task);
            }
        }
    }

    private void search(long tickStart, long now) throws IOException {
        pools.forEach(known -> known.workers.dropEnded());
        for (Thread thread : ThisJvm.threads()) {
            Object pool = thread instanceof ForkJoinWorkerThread
                    ? BaseMethods.pool((ForkJoinWorkerThread) thread)
                    : Schedulers.of(trace.fields, thread);
            if (pool != null && !thread.getClass().getName().endsWith(".CarrierThread")) {
                Pool known = poolOf(pool, tickStart);
                long id = JdkInternals.id(thread);
                if (known != null && !known.workers.ids().contains(id) && trace.out.admits(Ration.DETAIL)) {
                    known.workers.add(id, new WeakReference<>(thread), Integer.MAX_VALUE);
                    Details.beginSite(trace, known.recorded, trace.threads.of(thread), now, "consumer", "runWorker")
                            .end();
                }
            }
        }
    }

    private @Nullable Pool poolOf(Object pool, long time) {
        Pool known = Items.find(pools, other -> other.pool.get() == pool);
        String className = pool.getClass().getName();
        if (known != null || pools.size() >= MOST_POOLS || trace.settings.exclude.test(className)) {
            return known;
        }
        known = new Pool(pool, trace.addQueue(className, Family.Order.UNKNOWN, time, time));
        known.recorded.family = pool instanceof ForkJoinPool ? "ForkJoinPool" : known.recorded.family;
        known.recorded.pool = className;
        known.recorded.depthOnly = true;
        known.recorded.threads = known;
        pools.add(known);
        return known;
    }

    private static final class Pool implements QueueThreads {
        final WeakReference<Object> pool;
        final RecordedQueue recorded;
        final RecentThreads workers = new RecentThreads();
        final Tasks tasks = new Tasks();
        int stride = 1;
        long completed;

        Pool(Object pool, RecordedQueue recorded) {
            this.pool = new WeakReference<>(pool);
            this.recorded = recorded;
        }

        /** Counts what its workers have completed, and tells them which tasks to time next. */
        void pace() {
            long before = completed;
            for (long id : workers.ids()) {
                ForkJoinWorker worker = ForkJoinWorker.of(id);
                if (worker != null) {
                    int fresh = worker.completed - worker.counted;
                    worker.counted += fresh;
                    completed += fresh;
                    worker.stride = stride;
                    worker.credit = 1 + Tasks.CREDIT / workers.ids().size();
                }
            }
            stride = tasks.stride(completed - before);
            recorded.notePool(0, 0, completed);
        }

        @Override
        public void collect(List<Thread> consumers, List<Thread> others) {
            workers.addLiveTo(consumers);
        }
    }
}
