package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.probe.catalog.Declaration;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.blockers.Activity;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.jvm.QueueCall;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.record.tables.WaitRecord;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A wait in a queue that only a stack shows. It is counted tick by tick, and written once it is long. */
final class UnprobedWait extends Activity {

    /** A Disruptor's producers, and some of its consumers, wait in a loop and on no object. */
    final boolean spins;

    final WeakReference<@Nullable Object> blocker;
    final @Nullable QueueCall call;

    private final Set<UnprobedWait> open;
    private final boolean locking;
    private final long holder;

    /** Null until its queue is known. */
    @Nullable
    WaitRecord record;

    private long countedUntil;

    /** {@code call} is null at the monitor of a queue whose code is in another class, such as an iterator. */
    UnprobedWait(Trace trace, Set<UnprobedWait> open, Snapshot snapshot, @Nullable QueueCall call, long start) {
        super(trace, snapshot, start);
        this.open = open;
        this.call = call;
        blocker = new WeakReference<>(LockSupport.getBlocker(snapshot.thread));
        spins = call != null && call.canSpin() && blocker.get() == null && snapshot.monitor == 0;
        locking = snapshot.state == Thread.State.BLOCKED || stack.isLocking();
        holder = snapshot.owner == null ? 0 : trace.threads.of(snapshot.owner).id;
    }

    /** Its time is counted from {@code countedFrom} on. */
    void placeIn(RecordedQueue queue, @Nullable QueueState state, long countedFrom) {
        if (!open.contains(this)) {
            queue.moved();
            return;
        }
        boolean delayed = queue.order == Family.Order.DELAY && (state == null || state.depth() > 0);
        int reason = locking || call == null
                ? WaitReason.LOCK
                : call.inserts() ? WaitReason.FULL : delayed ? WaitReason.DELAY : WaitReason.EMPTY;
        record = new WaitRecord(recorded, queue, reason, Math.max(start, 0));
        record.operation = (call == null ? stack.elements[0] : call.frame).getMethodName();
        record.stack = stack;
        record.beforeAttach = start == BEFORE_ATTACH;
        record.holder = holder;
        record.holderOperation = state == null ? 0 : ThreadTable.operationOn(holder, state);
        record.taskOf = taskOf;
        countedUntil = Math.max(countedFrom, record.start);
    }

    @Override
    public void extend(long now, boolean finishing) throws IOException {
        if (record == null) {
            return;
        }
        if (record.queue.inferred) {
            describeInferred(record.queue);
        }
        record.queue.waiting[record.reason]++;
        trace.activities.addWaiting(record.queue, recorded, record.reason, now - countedUntil);
        countedUntil = now;
        if (record.beforeAttach || now - record.start >= Watched.LONG) {
            record.remind(trace, now, record.isUrgent(), finishing);
        }
    }

    @Override
    public void end(long time) throws IOException {
        open.remove(this);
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
