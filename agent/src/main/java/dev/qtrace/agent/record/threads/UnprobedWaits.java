package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.PoolWorkers;
import dev.qtrace.agent.record.jvm.QueueCall;
import dev.qtrace.agent.record.jvm.ThreadLists;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.queues.Workers;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.survey.facts.Subject;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The waits in queues that no probe sees: at a queue's monitor, where none can run, and in a call that began before its
 * class had probes. A wait's queue is found through the monitor, the thread's pool or the object that it is parked on,
 * for which a survey searches the heap. Failing that it gets an id that is marked as inferred.
 */
public final class UnprobedWaits {
    /** How long a wait goes unwritten while the survey looks for its queue. */
    private static final long PATIENCE = 12 * Nanos.SECOND;

    private static final int MOST_STACKS = 4;

    private final Trace trace;
    private final QueueReaders readers;
    private final Workers workers;
    private final Set<UnprobedWait> open = new LinkedHashSet<>();

    /** Those whose queue is not known yet, by what they wait on. */
    private final Map<String, Unplaced> unplaced = new LinkedHashMap<>();

    private final IdentityHashMap<Subject, RecordedQueue> inferred = new IdentityHashMap<>();

    /** A thread that comes back to wait in an inferred queue finds it here, by the same key. */
    private final Map<String, RecordedQueue> inferredByKey = new HashMap<>();

    private final Set<Subject> unasked = new LinkedHashSet<>();
    private boolean placing;
    private long lastTick;

    public UnprobedWaits(Trace trace, QueueReaders readers, Workers workers) {
        this.trace = trace;
        this.readers = readers;
        this.workers = workers;
    }

    /** Whether threads wait inside a queue that is unknown, and that no survey has been asked about. */
    public boolean hasQuestions() {
        return !unasked.isEmpty();
    }

    /** Adds what those threads wait on. */
    public void ask(List<Subject> subjects) {
        subjects.addAll(unasked);
        unasked.clear();
    }

    /** The survey has answered, and the queues that it found have readers. The waits are placed in the next tick. */
    public void answered() {
        for (Unplaced group : unplaced.values()) {
            group.answered = !unasked.contains(group.subject);
            placing |= group.answered;
        }
    }

    public boolean isPlacing() {
        return placing;
    }

    /** Hands over the subjects for which no queue was found, with the records that stand in. */
    public void takeInferred(Map<Subject, RecordedQueue> into) {
        into.putAll(inferred);
        inferred.clear();
    }

    public void update(long now, long elapsed, boolean finishing) {
        lastTick = now - elapsed;
        placing = false;
        for (Iterator<Map.Entry<String, Unplaced>> all = unplaced.entrySet().iterator(); all.hasNext(); ) {
            Map.Entry<String, Unplaced> entry = all.next();
            Unplaced group = entry.getValue();
            boolean lastChance =
                    group.answered || trace.settings.survey.isOff() || finishing || now - group.since >= PATIENCE;
            int monitor = group.subject.monitorHash;
            QueueReader reader = monitor == 0 ? null : readerAwaited(null, monitor, group.call);
            if (reader == null && lastChance) {
                reader = readerFor(group);
            }
            if (reader != null || lastChance) {
                RecordedQueue queue = reader != null ? readers.recordedOf(reader, now) : infer(entry.getKey(), group);
                for (UnprobedWait wait : group.waits) {
                    wait.placeIn(queue, reader == null ? null : reader.state, reader == null ? 0 : lastTick);
                }
                unasked.remove(group.subject);
                all.remove();
            }
        }
    }

    /** Whether some queue has a monitor that one of its threads holds, or that one may be waiting for. */
    boolean hasMonitorInUse() {
        for (QueueReader reader : readers.all()) {
            boolean hasMonitor = reader.state.type.usesMonitors && !reader.state.excluded;
            for (int index = 0; hasMonitor && index < reader.uses.size(); index++) {
                QueueUse use = reader.uses.get(index).use;
                Thread thread = use.thread.get();
                if ((use.isActive() && use.thread.unclaimedSince == ThreadState.NOT_WAITING)
                        || (thread != null && BaseMethods.state(thread) == Thread.State.BLOCKED)) {
                    return true;
                }
            }
        }
        return false;
    }

    /**
     * Null unless the thread waits in a queue. One at a queue's monitor counts at once, for the tick in which it is seen; any
     * other only if the wait is {@code lasting}. The frame of a probe does not tell that the wait is recorded: it can be one
     * that was entered while the switch was closed.
     */
    @Nullable
    UnprobedWait begin(Snapshot snapshot, @Nullable ThreadState probes, long start, boolean lasting, long now)
            throws IOException {
        QueueCall call = QueueCall.in(snapshot.frames);
        QueueUse use = probes == null ? QueueUse.NONE : probes.current;
        boolean blocked = snapshot.state == Thread.State.BLOCKED;
        QueueReader reader = blocked ? readerOfMonitor(snapshot, use) : null;
        if (reader == null) {
            boolean waits = snapshot.state != Thread.State.RUNNABLE || (call != null && call.canSpin());
            if (call == null || !lasting || !waits || (use.isActive() && (!blocked || use.queue.excluded))) {
                return null;
            }
            reader = snapshot.frames.contains("ThreadPoolExecutor", "getTask")
                    ? workers.enlist(snapshot.thread, PoolWorkers.poolOf(snapshot.thread), now)
                    : readerAwaited(LockSupport.getBlocker(snapshot.thread), 0, call);
        }
        UnprobedWait wait = new UnprobedWait(trace, open, snapshot, call, lasting ? start : Math.min(start, lastTick));
        open.add(wait);
        if (reader != null) {
            wait.placeIn(readers.recordedOf(reader, now), reader.state, lastTick);
        } else if (call != null) {
            awaitQueue(wait, snapshot, call, now);
        }
        return wait;
    }

    /** Adds the threads that wait in the queue. */
    void collect(RecordedQueue queue, List<Thread> consumers, List<Thread> others) {
        for (UnprobedWait wait : open) {
            Thread thread = wait.thread.get();
            if (thread != null
                    && wait.record != null
                    && wait.record.queue == queue
                    && (queue.inferred || wait.record.reason == WaitReason.LOCK)) {
                ThreadLists.addOnce(wait.record.reason == WaitReason.EMPTY ? consumers : others, thread);
            }
        }
    }

    private void awaitQueue(UnprobedWait wait, Snapshot snapshot, QueueCall call, long now) {
        Object blocker = wait.blocker.get();
        int hash = blocker != null ? System.identityHashCode(blocker) : snapshot.monitor;
        String key = call.frame.getClassName() + "@" + (hash != 0 ? hash : snapshot.frames.hash);
        RecordedQueue known = inferredByKey.get(key);
        if (known != null) {
            wait.placeIn(known, null, lastTick);
            return;
        }
        Unplaced group = unplaced.get(key);
        if (group == null) {
            group = new Unplaced(call, blocker, now);
            group.subject.monitorClass = blocker == null && hash != 0 ? snapshot.blocker : null;
            group.subject.monitorHash = blocker == null ? hash : 0;
            unplaced.put(key, group);
            unasked.add(group.subject);
        }
        List<Frames> stacks = group.subject.waits;
        // Once asked about, a subject belongs to the survey's thread.
        if (unasked.contains(group.subject) && stacks.size() < MOST_STACKS && !stacks.contains(wait.stack)) {
            stacks.add(wait.stack);
        }
        group.waits.add(wait);
    }

    private RecordedQueue infer(String key, Unplaced group) {
        RecordedQueue recorded = trace.addQueue(group.call.frame.getClassName(), group.call.family.order, 0, 0);
        recorded.inferred = true;
        recorded.partial = true;
        inferred.put(group.subject, recorded);
        inferredByKey.put(key, recorded);
        return recorded;
    }

    /** The monitor is the queue itself, or else a lock object that an operation is entering. */
    private @Nullable QueueReader readerOfMonitor(Snapshot snapshot, QueueUse use) {
        StackTraceElement[] frames = snapshot.frames.elements;
        return Items.find(readers.all(), reader -> {
            QueueState state = reader.state;
            boolean ofQueue = snapshot.monitor == state.hash || (use.queue == state && use.isActive());
            return ofQueue
                    && state.type.usesMonitors
                    && !state.excluded
                    && frames.length > 0
                    && state.type.hasCodeIn(frames[0].getClassName());
        });
    }

    private @Nullable QueueReader readerFor(Unplaced group) {
        QueueReader reader = readerAwaited(group.subject.object(), 0, group.call);
        if (reader != null || !group.answered) {
            return reader;
        }
        Object queue = group.subject.queue == null ? null : group.subject.queue.object();
        return queue != null ? readers.find(QueueTable.forUse(queue)) : onlyFullRing(group.call);
    }

    /** The queue that is or holds the blocker, or whose own monitor has that hash. */
    private @Nullable QueueReader readerAwaited(@Nullable Object blocker, int monitor, QueueCall call) {
        return Items.find(readers.all(), reader -> {
            QueueState state = reader.state;
            Object queue = state.get();
            boolean awaited = blocker == null
                    ? monitor != 0 && state.hash == monitor
                    : queue != null && (queue == blocker || state.type.fieldHolding(queue, blocker) != null);
            return awaited && !state.excluded && state.type.hasCodeIn(call.frame.getClassName());
        });
    }

    /** The ring on which a spinning producer waits, if only one of its class is full. */
    private @Nullable QueueReader onlyFullRing(QueueCall call) {
        List<QueueReader> full = Items.filter(readers.all(), reader -> {
            RecordedQueue ring = reader.recorded;
            boolean isFull = ring != null && ring.capacity > 0 && ring.depth >= ring.capacity;
            return isFull && reader.state.type.hasCodeIn(call.frame.getClassName());
        });
        return call.canSpin() && full.size() == 1 ? full.get(0) : null;
    }

    /** The waits on one object inside an unknown queue. */
    private static final class Unplaced {
        final QueueCall call;
        final Subject subject;
        final long since;
        final List<UnprobedWait> waits = new ArrayList<>();
        boolean answered;

        Unplaced(QueueCall call, @Nullable Object blocker, long since) {
            this.call = call;
            this.since = since;
            subject = new Subject(Subject.INSIDE_QUEUE, call.frame.getClassName(), blocker);
            subject.wantsRoles = true;
        }
    }
}
