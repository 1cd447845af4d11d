package dev.qtrace.agent.probe;

import org.jspecify.annotations.Nullable;

/** What a producer's inserts say beyond their count: whether a refused one is tried again, and when its tasks change. */
final class Offers {
    /** Stands for an element that is not an object, as in a Disruptor. */
    private static final int ANONYMOUS = 1;

    private static final long AT_ONCE_NANOS = 200_000;
    private static final int NOVELTIES = 3;

    private Offers() {}

    @Cold
    static void refused(Link link, @Nullable Object element) {
        Mark.cancel(link);
        if (link.isOutermost()) {
            link.counts[Counts.FAILED_OFFERS]++;
            link.refused = identify(element);
            if (link.refused == link.accepted) {
                link.refusedAt = Tracing.now();
            }
        }
    }

    /** The application is about to insert an element. */
    static void before(Link link, @Nullable Object element) {
        if (link.refused != 0 && link.refused == identify(element) && isRetry(link, element)) {
            link.counts[Counts.RETRIED_OFFERS]++;
        }
        link.refused = 0;
        if (link.novelties > 0
                && element != null
                && !JdkInternals.taskClass(element).equals(link.acceptedTask)) {
            link.novelties = -link.novelties;
            link.due |= Operations.INSERTS;
        }
    }

    /** An insert is being sampled. A negative count of novelties means that {@link #before} asked for that. */
    static void sampled(Link link, Object element) {
        if (link.refused == 0) {
            link.accepted = identify(element);
        }
        if (element instanceof Runnable) {
            link.acceptedTask = JdkInternals.taskClass(element);
            link.novelties = link.novelties < 0 ? -link.novelties - 1 : NOVELTIES;
        }
    }

    private static boolean isRetry(Link link, @Nullable Object element) {
        if (element == null) {
            // With no element to recognise, only a call that will wait shows that the thread insists.
            return !Operations.name(link.operation).startsWith("try");
        }
        // A thread that inserts one constant again and again may well have dropped the last.
        return link.refused != link.accepted
                || Operations.name(link.operation).startsWith("put")
                || Tracing.now() - link.refusedAt < AT_ONCE_NANOS;
    }

    private static int identify(@Nullable Object element) {
        return element == null ? ANONYMOUS : System.identityHashCode(element) | Integer.MIN_VALUE;
    }
}
