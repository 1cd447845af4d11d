package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.dumps.ThreadDumps;
import dev.qtrace.agent.record.dumps.VirtualThreads;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.PoolWorkers;
import dev.qtrace.agent.record.jvm.QueueCall;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.queues.Workers;
import dev.qtrace.agent.record.tables.QueueThreads;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.record.tables.WaitRecord;
import dev.qtrace.agent.survey.facts.Subject;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * After an attach: the threads that were already blocked in a queue. A frame that is running is not rewritten, so no
 * probe sees them, and only their stacks tell. Their queue is found through their pool, or through the object that they
 * are parked on, for which the survey searches the heap. Failing that it gets an id that is marked as inferred.
 */
public final class EarlyWaiters {
    /** By then a thread that is merely busy has made a call that a probe has seen. */
    private static final long SETTLED = 200 * Nanos.MILLISECOND;

    /** How long a waiter goes unwritten while the survey looks for its queue. */
    private static final long PATIENCE = 12 * Nanos.SECOND;

    /** Only a full thread dump tells which monitor a thread waits on, and on a busy machine those are slow to set up. */
    private static final long PATIENCE_WITH_DUMPS = 8 * Nanos.SECOND;

    private static final int MOST_THREADS = 2000;
    private static final int MOST_STACKS = 4;

    private final Trace trace;
    private final QueueReaders readers;
    private final ThreadDumps dumps;
    private final Workers workers;
    private final Sampler sampler;
    private final boolean surveys;
    private final List<Waiter> waiters = new ArrayList<>();

    /** Those whose queue is not known yet, by what they wait on. */
    private final Map<Subject, List<Waiter>> unplaced = new LinkedHashMap<>();

    private final IdentityHashMap<Subject, RecordedQueue> inferred = new IdentityHashMap<>();
    private final long searchBy = Tracing.now() + PATIENCE_WITH_DUMPS;
    private boolean searched;
    private long searchedAt;
    private boolean surveyed;
    private long nextAllThreads = SETTLED;

    public EarlyWaiters(
            Trace trace, QueueReaders readers, ThreadDumps dumps, Workers workers, Sampler sampler, boolean surveys) {
        this.workers = workers;
        this.surveys = surveys;
        this.trace = trace;
        this.readers = readers;
        this.dumps = dumps;
        this.sampler = sampler;
        surveyed = !surveys;
    }

    public boolean hasSearched() {
        return searched;
    }

    /** What threads wait on inside queues that are unknown. */
    public Collection<Subject> unplaced() {
        return unplaced.keySet();
    }

    /** The survey has answered for those, and the queues that it found have readers. */
    public void surveyed() {
        surveyed = true;
    }

    /** Returns whether it has found waiters whose queue is not known. */
    public boolean search(long now) throws IOException {
        searched = true;
        searchedAt = Tracing.now();
        surveyed = !surveys;
        findWaiters(now);
        return !unplaced.isEmpty();
    }

    /** Hands over the subjects for which no queue was found, with the records that stand in. */
    public void takeInferred(Map<Subject, RecordedQueue> into) {
        into.putAll(inferred);
        inferred.clear();
    }

    public void update(long now, boolean finishing) throws IOException {
        if (!searched && ((now >= SETTLED && dumps.done) || now >= searchBy || finishing)) {
            search(now);
        }
        if (!unplaced.isEmpty() && (surveyed || finishing || now - searchedAt >= PATIENCE)) {
            place(now);
        }
        if (searched && now >= nextAllThreads) {
            nextAllThreads = 2 * now + SETTLED;
            sampler.hurry();
        }
        for (Iterator<Waiter> all = waiters.iterator(); all.hasNext(); ) {
            Waiter waiter = all.next();
            WaitRecord record = Objects.requireNonNull(waiter.record);
            if (record.queue.inferred) {
                record.queue.setProbed(Switch.isOpen() && !QueueClasses.lacksProbes(waiter.call.frame.getClassName()));
            }
            if (!waiter.isStillBlocked() || (!record.queue.probed && waiter.hasRun())) {
                record.queue.moved();
                trace.out.insist(Ration.DETAIL);
                record.writeEnded(trace, waiter.countedUntil, 0);
                all.remove();
                continue;
            }
            if (record.queue.inferred && record.queue.order == Family.Order.PERMITS) {
                // A semaphore that only a local variable holds still shows its permits in what its waiters park on.
                record.queue.depth = Math.max(JdkInternals.state(waiter.blocker.get()), 0);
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

    private void findWaiters(long now) throws IOException {
        Set<Long> known = new HashSet<>();
        for (Waiter waiter : waiters) {
            known.add(waiter.id);
        }
        List<Thread> unseen = new ArrayList<>();
        IdentityHashMap<Thread, QueueReader> poolQueues = new IdentityHashMap<>();
        for (Thread thread : ThisJvm.threads()) {
            ThreadState state = ThreadTable.find(JdkInternals.id(thread));
            if (state != null ? state.ignored : thread.getName().startsWith("VirtualThread-")) {
                continue;
            }
            QueueReader reader = workers.enlist(thread, PoolWorkers.poolOf(thread), now);
            if (reader != null) {
                poolQueues.put(thread, reader);
            }
            if (state == null && unseen.size() < MOST_THREADS) {
                unseen.add(thread);
            }
        }
        for (Thread thread : VirtualThreads.live(MOST_THREADS)) {
            if (BaseMethods.state(thread) != Thread.State.RUNNABLE
                    && ThreadTable.find(JdkInternals.id(thread)) == null) {
                unseen.add(thread);
            }
        }
        Map<String, Subject> subjects = new HashMap<>();
        for (Snapshot snapshot : dumps.take(unseen).values()) {
            // The frame of a probe does not tell: it can be one that was entered while the switch was closed.
            long id = JdkInternals.id(snapshot.thread);
            QueueCall call = known.contains(id) || ThreadTable.find(id) != null ? null : QueueCall.in(snapshot.frames);
            if (call == null || (snapshot.state == Thread.State.RUNNABLE && !spins(call))) {
                continue;
            }
            Waiter waiter = new Waiter(snapshot, call);
            Object blocker = waiter.blocker.get();
            QueueReader reader = snapshot.frames.contains("ThreadPoolExecutor", "getTask")
                    ? poolQueues.get(snapshot.thread)
                    : readerAwaited(blocker, call);
            if (reader != null) {
                admit(waiter, readers.recordedOf(reader, now), now);
                continue;
            }
            int hash = blocker != null ? System.identityHashCode(blocker) : snapshot.monitor;
            String key = call.frame.getClassName() + "@" + (hash != 0 ? hash : snapshot.frames.hash);
            Subject subject = subjects.get(key);
            if (subject == null) {
                subject = new Subject(Subject.INSIDE_QUEUE, call.frame.getClassName(), blocker);
                subject.monitorClass = blocker == null && hash != 0 ? snapshot.blocker : null;
                subject.monitorHash = hash;
                subject.wantsRoles = true;
                subjects.put(key, subject);
                unplaced.put(subject, new ArrayList<>());
            }
            if (subject.waits.size() < MOST_STACKS && !subject.waits.contains(waiter.stack)) {
                subject.waits.add(waiter.stack);
            }
            Objects.requireNonNull(unplaced.get(subject)).add(waiter);
        }
    }

    /** A Disruptor's producers, and some of its consumers, wait in a loop and on no object. */
    private static boolean spins(QueueCall call) {
        return call.family.depth == Family.Depth.SEQUENCES;
    }

    private void place(long now) {
        for (Map.Entry<Subject, List<Waiter>> group : unplaced.entrySet()) {
            Subject subject = group.getKey();
            QueueCall call = group.getValue().get(0).call;
            QueueReader reader = readerAwaited(subject.object(), call);
            if (reader == null && surveyed) {
                reader = subject.queue != null ? readerOf(subject.queue.object()) : onlyFullRing(call);
            }
            RecordedQueue recorded = reader != null ? readers.recordedOf(reader, now) : infer(subject, call);
            for (Waiter waiter : group.getValue()) {
                admit(waiter, recorded, reader == null ? 0 : now);
            }
        }
        unplaced.clear();
    }

    private RecordedQueue infer(Subject subject, QueueCall call) {
        RecordedQueue recorded = trace.addQueue(call.frame.getClassName(), call.family.order, 0, 0);
        recorded.inferred = true;

        recorded.partial = true;
        recorded.threads = new Blocked(recorded);
        inferred.put(subject, recorded);
        return recorded;
    }

    private void admit(Waiter waiter, RecordedQueue queue, long countedFrom) {
        boolean delayed = waiter.call.family.order == Family.Order.DELAY && (queue.inferred || depthOf(queue) > 0);
        int reason = waiter.locking
                ? WaitReason.LOCK
                : waiter.call.inserts() ? WaitReason.FULL : delayed ? WaitReason.DELAY : WaitReason.EMPTY;
        WaitRecord record = new WaitRecord(waiter.recorded, queue, reason, 0);
        record.operation = waiter.call.frame.getMethodName();
        record.stack = waiter.stack;
        record.beforeAttach = true;
        record.holder = waiter.holder;
        waiter.record = record;
        waiter.countedUntil = countedFrom;
        waiters.add(waiter);
    }

    private static long depthOf(RecordedQueue queue) {
        return queue.threads instanceof QueueReader ? ((QueueReader) queue.threads).state.depth() : queue.depth;
    }

    private @Nullable QueueReader readerAwaited(@Nullable Object blocker, QueueCall call) {
        for (QueueReader reader : readers.all()) {
            Object queue = reader.state.excluded ? null : reader.state.get();
            if (blocker != null
                    && queue != null
                    && reader.state.type.hasCodeIn(call.frame.getClassName())
                    && (queue == blocker || reader.state.type.fieldHolding(queue, blocker) != null)) {
                return reader;
            }
        }
        return null;
    }

    private @Nullable QueueReader readerOf(@Nullable Object queue) {
        return queue == null ? null : readers.find(QueueTable.forUse(queue));
    }

    /** The ring on which a spinning producer waits, if only one of its class is full. */
    private @Nullable QueueReader onlyFullRing(QueueCall call) {
        QueueReader only = null;
        for (QueueReader reader : readers.all()) {
            RecordedQueue ring = reader.recorded;
            if (spins(call)
                    && ring != null
                    && ring.capacity > 0
                    && ring.depth >= ring.capacity
                    && reader.state.type.hasCodeIn(call.frame.getClassName())) {
                if (only != null) {
                    return null;
                }
                only = reader;
            }
        }
        return only;
    }

    private final class Waiter {
        final long id;
        final long cpuNanos;
        final WeakReference<Thread> thread;
        final WeakReference<@Nullable Object> blocker;
        final RecordedThread recorded;
        final QueueCall call;
        final Frames stack;
        final boolean locking;
        final long holder;

        /** Null until its queue is known. */
        @Nullable
        WaitRecord record;

        long countedUntil;
        long writtenAt;
        int segment = -1;

        Waiter(Snapshot snapshot, QueueCall call) {
            id = JdkInternals.id(snapshot.thread);
            cpuNanos = dumps.cpuNanos(snapshot.thread);
            thread = new WeakReference<>(snapshot.thread);
            blocker = new WeakReference<>(LockSupport.getBlocker(snapshot.thread));
            recorded = trace.threads.of(snapshot.thread);
            this.call = call;
            stack = dumps.shared(snapshot.frames);
            locking = snapshot.state == Thread.State.BLOCKED
                    || stack.contains("ReentrantLock", "lock")
                    || stack.contains("ReentrantLock", "lockInterruptibly");
            holder = snapshot.owner == null ? 0 : trace.threads.of(snapshot.owner).id;
        }

        /** Where no probe would see its next call, its CPU time tells that it has left this one. */
        boolean hasRun() {
            Thread live = thread.get();
            return live != null && !spins(call) && dumps.cpuNanos(live) != cpuNanos;
        }

        /** One that spins is known to have gone on only by its next call, which a probe sees. */
        boolean isStillBlocked() {
            Thread live = thread.get();
            return live != null
                    && live.isAlive()
                    && (BaseMethods.state(live) != Thread.State.RUNNABLE || (spins(call) && blocker.get() == null))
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
                if (thread != null && waiter.record != null && waiter.record.queue == recorded) {
                    (waiter.record.reason == WaitReason.EMPTY ? consumers : others).add(thread);
                }
            }
        }
    }
}
