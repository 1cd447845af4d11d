package dev.qtrace.agent.probe.call;

import dev.qtrace.agent.probe.blockers.Wakes;
import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueClass;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.probe.state.TimedElement;
import dev.qtrace.agent.probe.state.Wait;
import org.jspecify.annotations.Nullable;

/**
 * The start and end of a wait, for the lock, condition and park probes. A wait on a lock or a condition ends when that
 * call returns. Parks come in loops, some of them a nanosecond at a time, so all the parks of one call are one wait.
 */
public final class Waits {
    private static final long SHORTEST_WITH_STACK = 100_000;
    private static final long LONG = 20_000_000;

    /** A wait for a lock that is shorter than this was over before the thread had parked. */
    private static final long BRIEF = 2_000;

    private static final int BRIEF_IN_A_SCRAMBLE = 8;

    private Waits() {}

    /** Why the use's operation waits, if not for a lock. */
    public static int reason(QueueUse use) {
        if ((use.operation & Operations.INSERTS) != 0) {
            return WaitReason.FULL;
        }
        QueueState queue = use.queue;
        if (queue.type.family.order == Family.Order.DELAY && queue.depth() > 0) {
            return WaitReason.DELAY;
        }
        return (use.operation & Operations.REMOVES) != 0 ? WaitReason.EMPTY : WaitReason.LOCK;
    }

    public static void begin(QueueUse use, int reason, @Nullable Thread holder) {
        endPark(use);
        publish(use, false);
        Object subject = use.subject;
        if (subject != null && use.queue.overflow) {
            use.queue = QueueTable.adopt(subject, use.queue.type);
        }
        QueueUse outer = use.outer;
        if (outer != null && reason != WaitReason.LOCK && use.queue.within == null && !outer.queue.overflow) {
            use.queue.within = outer.queue;
        }
        TimedElement timed = use.timed;
        if (timed != null && reason == WaitReason.FULL && use.queue.capacity != QueueClass.UNKNOWN) {
            timed.outside = true;
        }
        ThreadState thread = use.thread;
        thread.holder = holder == null ? 0 : JdkInternals.id(holder);
        thread.holderOperation =
                holder == null || isScramble(use) ? 0 : ThreadTable.operationOn(thread.holder, use.queue);
        thread.startWaiting(reason, Tracing.now());
    }

    /**
     * Whether threads are only jostling to insert and remove. Asking what the holder is doing takes away the cache line
     * that it is writing, which under a flood halves the throughput.
     */
    private static boolean isScramble(QueueUse use) {
        return use.briefLockWaits >= BRIEF_IN_A_SCRAMBLE && !use.queue.scanned;
    }

    public static void end(QueueUse use) {
        long end = Tracing.now();
        ThreadState thread = use.thread;
        long unclaimedSince = thread.stopWaiting();
        if (unclaimedSince == ThreadState.NOT_WAITING) {
            return;
        }
        int reason = thread.waitReason;
        use.counts[Counts.WAITS + reason]++;
        use.counts[Counts.WAIT_NANOS + reason] += Math.max(end - unclaimedSince, 0);
        if (thread.wokenBy != 0 && !use.queue.excluded) {
            Wakes.inQueue(thread.wokenBy, thread.id, use.queue);
        }
        long duration = end - thread.waitStart;
        if (reason == WaitReason.LOCK) {
            int lead = use.briefLockWaits + (duration < BRIEF ? 1 : -1);
            use.briefLockWaits = Math.max(0, Math.min(lead, 8 * BRIEF_IN_A_SCRAMBLE));
        }
        if (thread.announcedStart == thread.waitStart) {
            thread.closedEnd = end;
            thread.closedWokenBy = thread.wokenBy;
            thread.closedStart = thread.waitStart;
        } else if (duration > LongestWaits.floor() && !use.queue.excluded && !Heap.isFull()) {
            use.finishedWait = new Wait(use, duration);
            use.attention |= QueueUse.HAS_WAIT;
        }
        TimedElement timed = use.timed;
        if (timed != null && (timed.outside || reason == WaitReason.LOCK) && !use.hasCounted(Operations.INSERTS)) {
            timed.restart(end);
        }
    }

    public static void beginPark(QueueUse use) {
        if ((use.attention & QueueUse.PARKED) == 0) {
            begin(use, reason(use), null);
            use.attention |= QueueUse.PARKED;
        }
    }

    static void endPark(QueueUse use) {
        if ((use.attention & QueueUse.PARKED) != 0) {
            use.attention &= ~QueueUse.PARKED;
            end(use);
        }
    }

    /** Hands the use's finished wait to the recorder. A stack is taken only when the thread holds no queue lock. */
    static void publish(QueueUse use, boolean mayTakeStack) {
        Wait wait = use.finishedWait;
        if (wait == null) {
            return;
        }
        use.finishedWait = null;
        if (mayTakeStack && wait.duration >= SHORTEST_WITH_STACK) {
            wait.stack = Tracing.stack(wait.duration >= LONG ? Tracing.LONG_WAIT_STACKS : Tracing.WAIT_STACKS);
        }
        if (Tracing.active) {
            LongestWaits.offer(wait);
        }
    }

    /** Tells a waiting thread who is waking it. */
    public static void wake(Thread waiter) {
        ThreadState state = ThreadTable.find(JdkInternals.id(waiter));
        if (state != null) {
            state.wokenBy = JdkInternals.id(Thread.currentThread());
        }
    }
}
