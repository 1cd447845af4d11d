package dev.qtrace.agent.probe.call;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.InsertTimes;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.Refusals;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.TimedElement;
import org.jspecify.annotations.Nullable;

/** What a producer's inserts say beyond their count: whether a refused element is lost, and when its tasks change. */
public final class Offers {
    /** Stands for an element that is not an object, as in a Disruptor. */
    private static final int ANONYMOUS = 1;

    /** Stands for one that a supplier has yet to be asked for. */
    private static final int UNSUPPLIED = 2;

    /** Stands for no element at all, where a use's next insert is to be looked at for another's sake. */
    private static final int FOLLOWED = 3;

    private static final long AT_ONCE_NANOS = 200_000;
    private static final int NOVELTIES = 3;

    private Offers() {}

    @Cold
    public static void refused(QueueUse use, @Nullable Object element) {
        TimedElement.cancel(use);
        if (use.isOutermost()) {
            use.counts[Counts.FAILED_OFFERS]++;
            InsertTimes times = use.queue.insertTimes;
            if (times != null) {
                times.cancel();
            }
            Rejections.afterRefusal(use);
            use.refused = identify(element);
            use.thread.lastInsert = null;
            if (use.refused == use.accepted) {
                use.refusedAt = Tracing.now();
                use.reusesElements = true;
            } else if (element != null && (use.attention & QueueUse.ROVING) == 0) {
                remember(use);
            }
        }
    }

    /** A fill that finds no room has not asked for an element, so whatever the thread inserts next is the same one. */
    public static void filled(QueueUse use, int elements) {
        if (use.isOutermost()) {
            use.counts[Counts.RETRIED_OFFERS] += use.refused == UNSUPPLIED ? 1 : 0;
            use.counts[Counts.FAILED_OFFERS] += elements == 0 ? 1 : 0;
            use.refused = elements == 0 ? UNSUPPLIED : 0;
        }
    }

    /** The application is about to insert an element. */
    public static void before(QueueUse use, @Nullable Object element) {
        ThreadState thread = use.thread;
        if (use.refused == UNSUPPLIED
                || (wasRefused(use) && use.refused == identify(element) && isRetry(use, element))) {
            use.counts[Counts.RETRIED_OFFERS]++;
            if (thread.refusals != null) {
                thread.refusals.withdraw(use, use.refused);
            }
        }
        use.refused = 0;
        if (thread.followsInserts && element != null) {
            follow(use, identify(element));
        }
        if (use.novelties > 0
                && element != null
                && !JdkInternals.taskClass(element).equals(use.acceptedTask)) {
            use.novelties = -use.novelties;
            use.due |= Operations.INSERTS;
        }
    }

    static void followNextInsert(QueueUse use) {
        if (use.refused == 0) {
            use.refused = FOLLOWED;
        }
    }

    /** An insert of an element that was refused earlier, here or by another queue, has returned. */
    static void retried(QueueUse use, Object element) {
        if (!wasRefused(use) && use.thread.refusals != null) {
            use.thread.refusals.accepted(use, identify(element));
        }
    }

    /** An insert is being sampled. A negative count of novelties means that {@link #before} asked for that. */
    static void sampled(QueueUse use, Object element) {
        if (!wasRefused(use)) {
            use.accepted = identify(element);
            // Whether the element also goes into another queue shows at the thread's next insert there.
            use.thread.lastInsert = use;
            use.thread.lastElement = use.accepted;
            use.thread.followsInserts = true;
        }
        if (element instanceof Runnable) {
            use.acceptedTask = JdkInternals.taskClass(element);
            use.novelties = use.novelties < 0 ? -use.novelties - 1 : NOVELTIES;
        }
    }

    private static void remember(QueueUse use) {
        ThreadState thread = use.thread;
        if (thread.refusals == null && Heap.isFull()) {
            return;
        }
        try {
            Refusals refusals = thread.refusals != null ? thread.refusals : new Refusals();
            thread.refusals = refusals;
            refusals.add(use, use.refused);
            thread.followsInserts = true;
        } catch (OutOfMemoryError exhausted) {
            // The failure is counted. A late retry will not be.
            return;
        }
    }

    private static void follow(QueueUse use, int element) {
        ThreadState thread = use.thread;
        Refusals refusals = thread.refusals;
        QueueUse last = thread.lastInsert;
        // A queue that wraps this one is still active, and a thread that takes from the last may be passing it on.
        if (last != null
                && last != use
                && thread.lastElement == element
                && !last.isActive()
                && last.counts[Counts.DEQUEUED] == 0) {
            last.fansOut = true;
            use.fansOut = true;
            if (refusals != null) {
                refusals.fannedOut(element);
            }
        }
        thread.lastInsert = use;
        thread.lastElement = element;
        thread.followsInserts = refusals != null && refusals.follows();
        if (refusals != null && thread.followsInserts) {
            use.refused = FOLLOWED;
            use.attention |= refusals.awaits(use, element) ? QueueUse.RETRYING : 0;
        }
    }

    private static boolean wasRefused(QueueUse use) {
        return use.refused != 0 && use.refused != FOLLOWED;
    }

    private static boolean isRetry(QueueUse use, @Nullable Object element) {
        if (element == null) {
            // With no element to recognise, only a call that will wait shows that the thread insists.
            return !Operations.name(use.operation).startsWith("try");
        }
        // A thread that inserts one constant again and again may well have dropped the last.
        return use.refused != use.accepted
                || Operations.name(use.operation).startsWith("put")
                || Tracing.now() - use.refusedAt < AT_ONCE_NANOS;
    }

    private static int identify(@Nullable Object element) {
        if (element instanceof Long || element instanceof Integer) {
            // A number is boxed anew for each try.
            return (int) ((Number) element).longValue() | Integer.MIN_VALUE;
        }
        return element == null ? ANONYMOUS : System.identityHashCode(element) | Integer.MIN_VALUE;
    }
}
