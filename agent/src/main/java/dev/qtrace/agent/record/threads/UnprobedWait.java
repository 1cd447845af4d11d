package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.probe.catalog.Declaration;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.QueueCall;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.Activity;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.record.tables.WaitRecord;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A wait in a queue that only a stack shows. It is counted tick by tick, and written once it is long. */
final class UnprobedWait implements Activity {
    /** In place of a start. */
    static final long BEFORE_ATTACH = -1;

    /** A Disruptor's producers, and some of its consumers, wait in a loop and on no object. */
    final boolean spins;

    final WeakReference<Thread> thread;
    final WeakReference<@Nullable Object> blocker;
    final @Nullable QueueCall call;

    private final Trace trace;
    private final UnprobedWaits table;
    private final RecordedThread recorded;
    private final @Nullable RecordedQueue taskOf;
    private final Frames stack;
    private final long start;
    private final boolean locking;
    private final long holder;

    /** Null until its queue is known. */
    @Nullable
    WaitRecord record;

    private boolean ended;
    private long countedUntil;

    /** {@code call} is null at the monitor of a queue whose code is in another class, such as an iterator. */
    UnprobedWait(UnprobedWaits table, Snapshot snapshot, @Nullable QueueCall call, long start) {
        trace = table.trace;
        this.table = table;
        stack = trace.dumps.shared(snapshot.frames);
        this.call = call;
        this.start = start;
        thread = new WeakReference<>(snapshot.thread);
        blocker = new WeakReference<>(LockSupport.getBlocker(snapshot.thread));
        recorded = trace.threads.of(snapshot.thread);
        taskOf = recorded.taskInHand();
        spins = call != null && call.canSpin() && blocker.get() == null && snapshot.monitor == 0;
        locking = snapshot.state == Thread.State.BLOCKED
                || stack.contains("ReentrantLock", "lock")
                || stack.contains("ReentrantLock", "lockInterruptibly");
        holder = snapshot.owner == null ? 0 : trace.threads.of(snapshot.owner).id;
    }

    /** Its time is counted from {@code countedFrom} on. */
    void placeIn(RecordedQueue queue, @Nullable QueueState state, long countedFrom) {
        if (ended) {
            queue.moved();
            return;
        }
        boolean delayed = queue.order == Family.Order.DELAY && (state == null || state.depth() > 0);
        int reason = locking || call == null
                ? WaitReason.LOCK
                : call.inserts() ? WaitReason.FULL : delayed ? WaitReason.DELAY : WaitReason.EMPTY;
        WaitRecord placed = new WaitRecord(recorded, queue, reason, Math.max(start, 0));
        placed.operation = (call == null ? stack.elements[0] : call.frame).getMethodName();
        placed.stack = stack;
        placed.beforeAttach = start == BEFORE_ATTACH;
        placed.holder = holder;
        placed.holderOperation = state == null ? 0 : ThreadTable.operationOn(holder, state);
        placed.taskOf = taskOf;
        record = placed;
        countedUntil = Math.max(countedFrom, placed.start);
    }

    @Override
    public Frames stack() {
        return stack;
    }

    @Override
    public void extend(long now, boolean finishing) throws IOException {
        WaitRecord open = record;
        if (open == null) {
            return;
        }
        if (open.queue.inferred) {
            describeInferred(open.queue);
        }
        open.queue.waiting[open.reason]++;
        trace.activities.addWaiting(open.queue, open.thread, open.reason, now - countedUntil);
        countedUntil = now;
        if (open.beforeAttach || now - open.start >= Watched.LONG) {
            open.remind(trace, now, open.isUrgent(), finishing);
        }
    }

    @Override
    public void end(long time) throws IOException {
        ended = true;
        table.remove(this);
        if (record != null) {
            record.queue.moved();
            if (record.segment >= 0) {
                trace.out.insist(Ration.DETAIL);
                record.writeEnded(trace, countedUntil, 0);
            }
        }
    }

    private void describeInferred(RecordedQueue queue) {
        Declaration type = call == null ? null : QueueClasses.named(call.frame.getClassName());
        queue.setProbed(Switch.isOpen() && call != null && (type == null || type.probed));
        if (queue.order == Family.Order.PERMITS) {
            // A semaphore that only a local variable holds still shows its permits in what its waiters park on.
            queue.depth = Math.max(JdkInternals.state(blocker.get()), 0);
        }
    }
}
