package dev.qtrace.agent.probe.call;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.TimedElement;
import org.jspecify.annotations.Nullable;

/** What a producer's inserts say beyond their count: whether a refused one is tried again, and when its tasks change. */
public final class Offers {
    /** Stands for an element that is not an object, as in a Disruptor. */
    private static final int ANONYMOUS = 1;

    /** Stands for one that a supplier has yet to be asked for. */
    private static final int UNSUPPLIED = 2;

    private static final long AT_ONCE_NANOS = 200_000;
    private static final int NOVELTIES = 3;

    private Offers() {}

    @Cold
    public static void refused(QueueUse use, @Nullable Object element) {
        TimedElement.cancel(use);
        if (use.isOutermost()) {
            use.counts[Counts.FAILED_OFFERS]++;
            use.refused = identify(element);
            if (use.refused == use.accepted) {
                use.refusedAt = Tracing.now();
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
        if (use.refused == UNSUPPLIED
                || (use.refused != 0 && use.refused == identify(element) && isRetry(use, element))) {
            use.counts[Counts.RETRIED_OFFERS]++;
        }
        use.refused = 0;
        if (use.novelties > 0
                && element != null
                && !JdkInternals.taskClass(element).equals(use.acceptedTask)) {
            use.novelties = -use.novelties;
            use.due |= Operations.INSERTS;
        }
    }

    /** An insert is being sampled. A negative count of novelties means that {@link #before} asked for that. */
    static void sampled(QueueUse use, Object element) {
        if (use.refused == 0) {
            use.accepted = identify(element);
        }
        if (element instanceof Runnable) {
            use.acceptedTask = JdkInternals.taskClass(element);
            use.novelties = use.novelties < 0 ? -use.novelties - 1 : NOVELTIES;
        }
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
        return element == null ? ANONYMOUS : System.identityHashCode(element) | Integer.MIN_VALUE;
    }
}
