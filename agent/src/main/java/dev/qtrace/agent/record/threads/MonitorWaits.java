package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.dumps.ThreadDumps;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.jvm.ThreadLists;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.record.tables.WaitRecord;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Waits to enter a queue's monitor. No probe can run before a {@code synchronized} method, so they are found by looking:
 * a thread that is blocked there at a tick counts as having waited for that tick.
 */
public final class MonitorWaits {
    private static final long LONG = 200 * Nanos.MILLISECOND;
    private static final int MOST_DUMPED = 32;

    private final Trace trace;
    private final QueueReaders readers;
    private final ThreadDumps dumps;

    /** By thread id: the blocked threads, at a queue or elsewhere. */
    private Map<Long, Blocked> blocked = new HashMap<>();

    public MonitorWaits(Trace trace, QueueReaders readers, ThreadDumps dumps) {
        this.trace = trace;
        this.readers = readers;
        this.dumps = dumps;
    }

    @Nullable
    WaitRecord waitOf(long threadId) {
        Blocked known = blocked.get(threadId);
        return known == null ? null : known.record;
    }

    /** Adds the threads that are blocked at the queue. */
    void collect(RecordedQueue queue, List<Thread> threads) {
        for (Blocked known : blocked.values()) {
            Thread thread = known.thread.get();
            if (thread != null && known.record != null && known.record.queue == queue) {
                ThreadLists.addOnce(threads, thread);
            }
        }
    }

    public void update(long now, long elapsed) throws IOException {
        List<QueueReader> inUse = queuesInUse();
        Map<Long, Blocked> earlier = blocked;
        blocked = inUse.isEmpty() ? new HashMap<>() : findBlocked(inUse, earlier, now, elapsed);
        for (Map.Entry<Long, Blocked> entry : earlier.entrySet()) {
            Blocked known = entry.getValue();
            if (known.record != null && known.writtenAt > 0 && blocked.get(entry.getKey()) != known) {
                trace.out.insist(Ration.DETAIL);
                known.record.writeEnded(trace, now - elapsed, 0);
            }
        }
        for (Blocked known : blocked.values()) {
            WaitRecord record = known.record;
            if (record == null) {
                continue;
            }
            record.queue.waiting[WaitReason.LOCK]++;
            trace.activities.addWaiting(record.queue, record.thread, WaitReason.LOCK, elapsed);
            boolean due = known.writtenAt == 0
                    ? known.checkedAt - record.start >= LONG
                    : now - known.writtenAt >= Nanos.SECOND;
            if (due && trace.out.admits(Ration.SAMPLES)) {
                record.writeOpen(trace, now);
                known.writtenAt = now;
            }
        }
    }

    /** The queues with a monitor that one of their threads holds, or that one may be waiting for. */
    private List<QueueReader> queuesInUse() {
        List<QueueReader> inUse = new ArrayList<>();
        for (QueueReader reader : readers.all()) {
            boolean used = false;
            for (int index = 0; reader.state.type.usesMonitors && !used && index < reader.uses.size(); index++) {
                QueueUse use = reader.uses.get(index).use;
                Thread thread = use.thread.get();
                used = (use.isActive() && use.thread.unclaimedSince == ThreadState.NOT_WAITING)
                        || (thread != null && BaseMethods.state(thread) == Thread.State.BLOCKED);
            }
            if (used && !reader.state.excluded) {
                inUse.add(reader);
            }
        }
        return inUse;
    }

    private Map<Long, Blocked> findBlocked(
            List<QueueReader> inUse, Map<Long, Blocked> earlier, long now, long elapsed) {
        Map<Long, Blocked> found = new HashMap<>();
        List<Thread> toDump = new ArrayList<>();
        for (Thread thread : ThisJvm.threads()) {
            if (BaseMethods.state(thread) == Thread.State.BLOCKED) {
                Blocked known = earlier.get(JdkInternals.id(thread));
                // A wait that has been seen to last is checked once a second.
                if (known != null && known.checkedAt - known.since >= LONG && now - known.checkedAt < Nanos.SECOND) {
                    found.put(JdkInternals.id(thread), known);
                } else if (toDump.size() < MOST_DUMPED) {
                    toDump.add(thread);
                }
            }
        }
        for (Map.Entry<Long, Snapshot> entry : dumps.take(toDump).entrySet()) {
            Snapshot snapshot = entry.getValue();
            Blocked known = earlier.get(entry.getKey());
            if (snapshot.state == Thread.State.BLOCKED) {
                if (known == null || known.count != snapshot.blockedCount) {
                    known = new Blocked(snapshot, now - elapsed, recordOf(snapshot, inUse, now - elapsed, now));
                } else if (known.record == null) {
                    // The monitor's queue may have come into view since.
                    known = new Blocked(snapshot, known.since, recordOf(snapshot, inUse, now - elapsed, now));
                }
                known.checkedAt = now;
                found.put(entry.getKey(), known);
            }
        }
        return found;
    }

    /** Null if the monitor is no queue's. */
    private @Nullable WaitRecord recordOf(Snapshot snapshot, List<QueueReader> inUse, long start, long now) {
        StackTraceElement[] frames = snapshot.frames.elements;
        ThreadState state = ThreadTable.find(JdkInternals.id(snapshot.thread));
        QueueUse use = state == null ? QueueUse.NONE : state.current;
        for (QueueReader reader : inUse) {
            // The monitor is the queue itself, or else a lock object that an operation is entering.
            boolean ofQueue = snapshot.monitor == reader.state.hash || (use.queue == reader.state && use.isActive());
            if (ofQueue && frames.length > 0 && reader.state.type.hasCodeIn(frames[0].getClassName())) {
                WaitRecord record = new WaitRecord(
                        trace.threads.of(snapshot.thread), readers.recordedOf(reader, now), WaitReason.LOCK, start);
                record.operation = frames[0].getMethodName();
                record.stack = dumps.shared(snapshot.frames);
                if (snapshot.owner != null) {
                    record.holder = trace.threads.of(snapshot.owner).id;
                    record.holderOperation = ThreadTable.operationOn(JdkInternals.id(snapshot.owner), reader.state);
                }
                return record;
            }
        }
        return null;
    }

    private static final class Blocked {
        final WeakReference<Thread> thread;
        final long count;
        final long since;
        final @Nullable WaitRecord record;
        long checkedAt;
        long writtenAt;

        Blocked(Snapshot snapshot, long since, @Nullable WaitRecord record) {
            thread = new WeakReference<>(snapshot.thread);
            count = snapshot.blockedCount;
            this.since = since;
            this.record = record;
        }
    }
}
