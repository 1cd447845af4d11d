package dev.qtrace.agent.probe;

import org.jspecify.annotations.Nullable;

/**
 * The start and end of a wait, for the lock, condition and park probes. A wait on a lock or a condition ends when that
 * call returns. Parks come in loops, some of them a nanosecond at a time, so all the parks of one call are one wait.
 */
final class Waits {
    private static final long SHORTEST_WITH_STACK = 100_000;
    private static final long LONG = 20_000_000;

    /** A wait for a lock that is shorter than this was over before the thread had parked. */
    private static final long BRIEF = 2_000;

    private static final int BRIEF_IN_A_SCRAMBLE = 8;

    private Waits() {}

    /** Why the link's operation waits, if not for a lock. */
    static int reason(Link link) {
        if ((link.operation & Operations.INSERTS) != 0) {
            return Wait.FULL;
        }
        QueueState queue = link.queue;
        if (queue.type.family.order == Family.Order.DELAY && queue.depth() > 0) {
            return Wait.DELAY;
        }
        return (link.operation & Operations.REMOVES) != 0 ? Wait.EMPTY : Wait.LOCK;
    }

    static void begin(Link link, int reason, @Nullable Thread holder) {
        endPark(link);
        publish(link, false);
        Object subject = link.subject;
        if (subject != null && link.queue.overflow) {
            link.queue = QueueTable.adopt(subject, link.queue.type);
        }
        Link outer = link.outer;
        if (outer != null && reason != Wait.LOCK && link.queue.within == null && !outer.queue.overflow) {
            link.queue.within = outer.queue;
        }
        Mark mark = link.mark;
        if (mark != null && reason == Wait.FULL && link.queue.capacity != QueueClass.UNKNOWN) {
            mark.outside = true;
        }
        ThreadState thread = link.thread;
        thread.holder = holder == null ? 0 : JdkInternals.id(holder);
        thread.holderOperation =
                holder == null || isScramble(link) ? 0 : ThreadTable.operationOn(thread.holder, link.queue);
        thread.startWaiting(reason, Tracing.now());
    }

    /**
     * Whether threads are only jostling to insert and remove. Asking what the holder is doing takes away the cache line
     * that it is writing, which under a flood halves the throughput.
     */
    private static boolean isScramble(Link link) {
        return link.briefLockWaits >= BRIEF_IN_A_SCRAMBLE && !link.queue.scanned;
    }

    static void end(Link link) {
        long end = Tracing.now();
        ThreadState thread = link.thread;
        long unclaimedSince = thread.stopWaiting();
        if (unclaimedSince == ThreadState.NOT_WAITING) {
            return;
        }
        int reason = thread.waitReason;
        link.counts[Counts.WAITS + reason]++;
        link.counts[Counts.WAIT_NANOS + reason] += Math.max(end - unclaimedSince, 0);
        long duration = end - thread.waitStart;
        if (reason == Wait.LOCK) {
            int lead = link.briefLockWaits + (duration < BRIEF ? 1 : -1);
            link.briefLockWaits = Math.max(0, Math.min(lead, 8 * BRIEF_IN_A_SCRAMBLE));
        }
        if (thread.announcedStart == thread.waitStart) {
            thread.closedEnd = end;
            thread.closedWokenBy = thread.wokenBy;
            thread.closedStart = thread.waitStart;
        } else if (duration > LongestWaits.floor() && !link.queue.excluded) {
            link.finishedWait = new Wait(link, duration);
            link.attention |= Link.HAS_WAIT;
        }
        Mark mark = link.mark;
        if (mark != null && (mark.outside || reason == Wait.LOCK) && !link.hasCounted(Operations.INSERTS)) {
            mark.restart(end);
        }
    }

    static void beginPark(Link link) {
        if ((link.attention & Link.PARKED) == 0) {
            begin(link, reason(link), null);
            link.attention |= Link.PARKED;
        }
    }

    static void endPark(Link link) {
        if ((link.attention & Link.PARKED) != 0) {
            link.attention &= ~Link.PARKED;
            end(link);
        }
    }

    /** Hands the link's finished wait to the recorder. A stack is taken only when the thread holds no queue lock. */
    static void publish(Link link, boolean mayTakeStack) {
        Wait wait = link.finishedWait;
        if (wait == null) {
            return;
        }
        link.finishedWait = null;
        if (mayTakeStack && wait.duration >= SHORTEST_WITH_STACK) {
            wait.stack = Tracing.stack(wait.duration >= LONG ? Tracing.LONG_WAIT_STACKS : Tracing.WAIT_STACKS);
        }
        if (Tracing.active) {
            LongestWaits.offer(wait);
        }
    }

    /** Tells a waiting thread who is waking it. */
    static void wake(Thread waiter) {
        ThreadState state = ThreadTable.find(JdkInternals.id(waiter));
        if (state != null) {
            state.wokenBy = JdkInternals.id(Thread.currentThread());
        }
    }
}
