package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.blockers.Activity;
import dev.qtrace.agent.record.blockers.Blockers;
import dev.qtrace.agent.record.blockers.Releases;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.RecentMap;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.output.TraceWriter;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.tables.PendingCounts;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.record.tables.WaitRecord;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes a snapshot as a {@code sample}, with what the probes know of its thread. */
public final class SampleWriter {
    private static final int MOST_REMEMBERED = 8192;

    /** A CPU share over a longer time would say little about the moment of the sample. */
    private static final long LONGEST_CPU_SPAN = 5 * Nanos.SECOND;

    private final Trace trace;
    private final QueueReaders readers;

    private final Blockers blockers;

    /** By thread id: the time of its last sample, and its CPU time then. */
    private final Map<Long, long[]> last = new RecentMap<>(MOST_REMEMBERED);

    /** By thread id: the coroutines that threads are running in this tick. Each gets a copy of its thread's sample. */
    final Map<Long, RecordedThread> coroutines = new HashMap<>();

    public SampleWriter(Trace trace, QueueReaders readers, Blockers blockers) {
        this.blockers = blockers;

        this.trace = trace;
        this.readers = readers;
    }

    boolean hasSampledSince(Thread thread, long time) {
        long[] previous = last.get(JdkInternals.id(thread));
        return previous != null && previous[0] >= time;
    }

    void write(Snapshot snapshot, @Nullable Activity activity, long now, long offeredWeight) throws IOException {
        long id = JdkInternals.id(snapshot.thread);
        long[] previous = last.get(id);
        long[] current = {Tracing.now(), trace.dumps.cpuNanos(snapshot.thread)};
        long span = previous == null ? Long.MAX_VALUE : Math.max(current[0] - previous[0], 1);
        long weight = Math.min(offeredWeight, span);
        last.put(id, current);

        RecordedThread thread = trace.threads.of(snapshot.thread);
        ThreadState state = ThreadTable.find(id);
        QueueUse use = state == null ? QueueUse.NONE : state.current;
        // A call behind a closed gate leaves an earlier call's use and reason in place, so only its stack tells what it
        // waits for.
        boolean unseen = Switch.isLight() && !use.isActive() && snapshot.frames.inWaitProbe;
        QueueReader reader = unseen && !snapshot.frames.isLocking() ? null : readers.find(use.queue);
        RecordedQueue queue = reader == null ? null : reader.recorded;
        String operation = reader == null ? null : operationIn(snapshot, use, reader.state);
        String reason = state != null && queue != null && operation != null && isWaiting(snapshot, state, now)
                ? PendingCounts.reasonName(unseen ? WaitReason.LOCK : state.waitReason)
                : null;
        WaitRecord atMonitor = snapshot.state == Thread.State.BLOCKED && activity instanceof UnprobedWait
                ? ((UnprobedWait) activity).record
                : null;
        if (atMonitor != null) {
            queue = atMonitor.queue;
            operation = atMonitor.operation;
            reason = PendingCounts.reasonName(WaitReason.LOCK);
        }

        TraceWriter out = trace.out;
        if (!out.admits(Ration.SAMPLES)) {
            Tracing.LOST_STACKS.incrementAndGet();
            return;
        }
        RecordedBlocker blocker = reason == null ? blockers.of(snapshot) : null;
        Thread otherEnd = Releases.otherEnd(blocker, snapshot.thread);
        Thread other = otherEnd != null ? otherEnd : snapshot.owner;
        int queueId = queue == null || operation == null ? 0 : queue.define(trace);
        RecordedQueue taskOf = thread.taskInHand();
        for (RecordedThread as :
                coroutines.containsKey(id) ? Arrays.asList(thread, coroutines.get(id)) : Arrays.asList(thread)) {
            trace.begin("sample", as)
                    .put("time", now)
                    .put("weight", weight)
                    .put("state", snapshot.state.name())
                    .optional("stack", trace.stacks.define(snapshot.frames))
                    .optional("queue", queueId)
                    .optional("op", queueId == 0 ? null : operation)
                    .optional("reason", reason)
                    .optional("blocker", snapshot.blocker)
                    .optional("on", blocker == null ? 0 : blocker.define(trace))
                    .optional(
                            "owner", other == null ? 0 : trace.threads.of(other).define(out))
                    .optional("via", otherEnd != null ? "pipe" : snapshot.via)
                    .optional("task", state == null ? null : state.task)
                    .optional("taskOf", taskOf == null ? 0 : taskOf.define(trace));
            if (previous != null && previous[1] >= 0 && current[1] >= 0 && span <= LONGEST_CPU_SPAN) {
                out.share("cpu", Math.max(current[1] - previous[1], 0) / (double) span);
            }
            out.end();
        }
    }

    /** A running thread's wait, read after the dump, counts only if it had begun before: then it is spinning. */
    private static boolean isWaiting(Snapshot snapshot, ThreadState state, long now) {
        return snapshot.frames.inWaitProbe
                || (state.unclaimedSince != ThreadState.NOT_WAITING
                        && (snapshot.state != Thread.State.RUNNABLE || state.waitStart < now));
    }

    /**
     * The queue method that the stack is in. The use is read after the dump, so the stack decides: its outermost frame
     * of the innermost run of frames in the queue's code.
     */
    private static @Nullable String operationIn(Snapshot snapshot, QueueUse use, QueueState queue) {
        String current = Operations.name(use.operation);
        String method = null;
        for (StackTraceElement frame : snapshot.frames.elements) {
            String type = frame.getClassName();
            boolean inQueue =
                    queue.type.hasCodeIn(type) || (current.equals("waitFor") && type.endsWith("SequenceBarrier"));
            if (inQueue && !frame.getMethodName().equals("<init>")) {
                if (current.equals(frame.getMethodName()) || current.endsWith("." + frame.getMethodName())) {
                    return current;
                }
                method = queue.type.lineage.contains(type) && QueueClasses.named(type) != null
                        ? frame.getMethodName()
                        : method;
            } else if (method != null) {
                break;
            }
        }
        return method;
    }
}
