package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.PoolWorkers;
import dev.qtrace.agent.record.jvm.Snapshot;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.jvm.ThreadDumps;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.queues.Details;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.tables.QueueThreads;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.record.tables.WaitRecord;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * After an attach: the threads that were already blocked in a queue. A frame that is running is not rewritten, so no
 * probe sees them, and only their stacks tell. Their queue is found through their pool or through the condition that
 * they await; failing that it gets an id that is marked as inferred.
 */
public final class EarlyWaiters {
    /** By then a thread that is merely busy has made a call that a probe has seen. */
    private static final long SETTLED = 200 * Nanos.MILLISECOND;

    private static final int MOST_THREADS = 2000;

    private final Trace trace;
    private final QueueReaders readers;
    private final ThreadDumps dumps;
    private final Sampler sampler;
    private final List<Waiter> waiters = new ArrayList<>();
    private boolean searched;
    private long nextAllThreads = SETTLED;

    public EarlyWaiters(Trace trace, QueueReaders readers, ThreadDumps dumps, Sampler sampler) {
        this.trace = trace;
        this.readers = readers;
        this.dumps = dumps;
        this.sampler = sampler;
    }

    public void update(long now, boolean finishing) throws IOException {
        if (!searched && ((now >= SETTLED && dumps.done) || now >= 5 * SETTLED || finishing)) {
            searched = true;
            search(now);
        }
        if (searched && now >= nextAllThreads) {
            nextAllThreads = 2 * now + SETTLED;
            sampler.sampleAllThreadsSoon();
        }
        for (Iterator<Waiter> all = waiters.iterator(); all.hasNext(); ) {
            Waiter waiter = all.next();
            WaitRecord record = waiter.record;
            if (!waiter.isStillBlocked()) {
                trace.out.insist(Ration.DETAIL);
                record.writeEnded(trace, waiter.countedUntil, 0);
                all.remove();
                continue;
            }
            record.queue.waiting[record.reason]++;
            trace.activities.addWaiting(record.queue, record.thread, record.reason, now - waiter.countedUntil);
            waiter.countedUntil = now;
            if (waiter.segment != trace.out.segment()) {
                trace.out.insist(Ration.SAMPLES);
            } else if ((!finishing && now - waiter.writtenAt < Nanos.SECOND)
                    || !trace.out.admits(record.reason == WaitReason.FULL ? Ration.SAMPLES : Ration.REMINDERS)) {
                continue;
            }
            record.writeOpen(trace, now);
            waiter.writtenAt = now;
            waiter.segment = trace.out.segment();
        }
    }

    private void search(long now) throws IOException {
        List<Thread> unseen = new ArrayList<>();
        IdentityHashMap<Thread, QueueReader> poolQueues = new IdentityHashMap<>();
        for (Thread thread : ThisJvm.threads()) {
            ThreadState state = ThreadTable.find(JdkInternals.id(thread));
            if (state != null ? state.ignored : thread.getName().startsWith("VirtualThread-")) {
                continue;
            }
            QueueReader reader = enlistWorker(thread, now);
            if (reader != null) {
                poolQueues.put(thread, reader);
            }
            if (state == null && unseen.size() < MOST_THREADS) {
                unseen.add(thread);
            }
        }
        IdentityHashMap<Object, RecordedQueue> inferred = new IdentityHashMap<>();
        for (Snapshot snapshot : dumps.take(unseen).values()) {
            StackTraceElement call = blockedCall(snapshot);
            Family family = call == null ? null : QueueClasses.familyOf(call.getClassName());
            if (call == null || family == null) {
                continue;
            }
            Object blocker = LockSupport.getBlocker(snapshot.thread);
            QueueReader reader = snapshot.frames.contains("ThreadPoolExecutor", "getTask")
                    ? poolQueues.get(snapshot.thread)
                    : readerAwaited(blocker);
            RecordedQueue recorded = reader != null ? readers.recordedOf(reader, now) : inferred.get(blocker);
            if (recorded == null) {
                recorded = trace.addQueue(call.getClassName(), family.order, 0, 0);
                recorded.inferred = true;
                recorded.partial = true;
                recorded.threads = new Blocked(recorded);
                inferred.put(blocker != null ? blocker : recorded, recorded);
            }
            int reason = reason(snapshot, call.getMethodName(), family, reader);
            WaitRecord record = new WaitRecord(trace.threads.of(snapshot.thread), recorded, reason, 0);
            record.operation = call.getMethodName();
            record.stack = dumps.shared(snapshot.frames);
            record.beforeAttach = true;
            record.holder = snapshot.owner == null ? 0 : trace.threads.of(snapshot.owner).id;
            waiters.add(new Waiter(snapshot.thread, blocker, record, reader == null ? 0 : now));
        }
    }

    private @Nullable QueueReader enlistWorker(Thread thread, long now) throws IOException {
        Object pool = PoolWorkers.poolOf(thread);
        Object queue = pool == null ? null : PoolWorkers.queueOf(pool);
        QueueState state = queue == null ? null : QueueTable.forUse(queue);
        if (pool == null || state == null || state.overflow || readers.add(state).state.excluded) {
            return null;
        }
        state.pool = pool.getClass().getName();
        state.tasks = true;
        QueueReader reader = readers.add(state);
        reader.earlyWorkers.add(new WeakReference<>(thread));
        trace.out.insist(Ration.DETAIL);
        Details.beginSite(
                        trace, readers.recordedOf(reader, now), trace.threads.of(thread), now, "consumer", "runWorker")
                .end();
        return reader;
    }

    private @Nullable QueueReader readerAwaited(@Nullable Object blocker) {
        for (QueueReader reader : readers.all()) {
            Object queue = reader.state.excluded ? null : reader.state.get();
            if (blocker != null
                    && queue != null
                    && (queue == blocker || reader.state.type.fieldHolding(queue, blocker) != null)) {
                return reader;
            }
        }
        return null;
    }

    /** The outermost frame of the queue method in which the thread is blocked, if it is in one. */
    private static @Nullable StackTraceElement blockedCall(Snapshot snapshot) {
        if (snapshot.state == Thread.State.RUNNABLE) {
            return null;
        }
        StackTraceElement call = null;
        for (StackTraceElement frame : snapshot.frames.elements) {
            String type = frame.getClassName();
            if (QueueClasses.familyOf(type) != null) {
                call = frame;
            } else if (call != null
                    || !(Frames.isInJdk(type) || type.contains("AutoLock") || type.startsWith("dev.qtrace.queues."))) {
                break;
            }
        }
        return call;
    }

    private static int reason(Snapshot snapshot, String method, Family family, @Nullable QueueReader reader) {
        if (snapshot.state == Thread.State.BLOCKED
                || snapshot.frames.contains("ReentrantLock", "lock")
                || snapshot.frames.contains("ReentrantLock", "lockInterruptibly")) {
            return WaitReason.LOCK;
        }
        for (String verb :
                new String[] {"put", "offer", "add", "push", "transfer", "tryTransfer", "next", "enqueue", "send"}) {
            if (method.startsWith(verb)) {
                return WaitReason.FULL;
            }
        }
        return family.order == Family.Order.DELAY && (reader == null || reader.state.depth() > 0)
                ? WaitReason.DELAY
                : WaitReason.EMPTY;
    }

    private static final class Waiter {
        final WeakReference<Thread> thread;
        final WeakReference<@Nullable Object> blocker;
        final WaitRecord record;
        long countedUntil;
        long writtenAt;
        int segment = -1;

        Waiter(Thread thread, @Nullable Object blocker, WaitRecord record, long countedFrom) {
            this.thread = new WeakReference<>(thread);
            this.blocker = new WeakReference<>(blocker);
            this.record = record;
            countedUntil = countedFrom;
        }

        boolean isStillBlocked() {
            Thread live = thread.get();
            return live != null
                    && live.isAlive()
                    && live.getState() != Thread.State.RUNNABLE
                    && LockSupport.getBlocker(live) == blocker.get()
                    && ThreadTable.find(JdkInternals.id(live)) == null;
        }
    }

    /** The threads blocked in an inferred queue. */
    private final class Blocked implements QueueThreads {
        private final RecordedQueue recorded;

        Blocked(RecordedQueue recorded) {
            this.recorded = recorded;
        }

        @Override
        public void collect(List<Thread> consumers, List<Thread> others) {
            for (Waiter waiter : waiters) {
                Thread thread = waiter.thread.get();
                if (thread != null && waiter.record.queue == recorded) {
                    (waiter.record.reason == WaitReason.EMPTY ? consumers : others).add(thread);
                }
            }
        }
    }
}
