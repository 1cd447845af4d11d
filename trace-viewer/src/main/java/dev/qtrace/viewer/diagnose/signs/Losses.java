package dev.qtrace.viewer.diagnose.signs;

import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.List;
import java.util.Objects;

/** Counts the work that a queue did not get, in each of the ways in which that shows. */
public final class Losses {
    private static final String JDK_POOL = "java.util.concurrent.ThreadPoolExecutor";

    private final TracedQueue queue;
    private final boolean countsRejections;
    private final boolean blocksAfterFailing;
    private final boolean checksFirst;
    private final boolean retriesAreReal;

    public Losses(TracedQueue queue) {
        this.queue = queue;
        String pool = queue.definition().pool();
        // Such a pool answers a failed offer by starting a thread, and says when it really rejects.
        countsRejections = queue.totals().rejected() > 0
                || (pool != null && pool.startsWith("java."))
                || Usage.sites(queue, Role.PRODUCER)
                        .anyMatch(site ->
                                site.stack().has(frame -> frame.className().equals(JDK_POOL)));
        blocksAfterFailing = queue.waits(Reason.FULL, queue.life()).stream()
                .anyMatch(wait -> wait.op() != null && !wait.op().matches("offer.*|try.*"));
        checksFirst = queue.uses(Role.PRODUCER).stream()
                        .mapToLong(link -> checks(link.totals()))
                        .sum()
                > checks(queue.totals()) * Thresholds.MOSTLY;
        retriesAreReal = !looksLikeOneTaskSubmittedOften();
    }

    /** Failed offers after which the same element was tried again. */
    public long retried(Totals totals) {
        return retriesAreReal ? totals.retriedOffers() : 0;
    }

    /**
     * A lambda that captures nothing is one object, so submitting it anew looks like a second try. An executor tries
     * again only in its rejection handler, where it would be seen to block or pause.
     */
    private boolean looksLikeOneTaskSubmittedOften() {
        Totals totals = queue.totals();
        return totals.waitNanos(Reason.FULL) == 0
                && totals.retriedOffers() > totals.failedOffers() * Thresholds.NEARLY_FULL
                && queue.capacity() >= 0
                && Usage.sites(queue, Role.PRODUCER).findAny().isPresent()
                && Usage.sites(queue, Role.PRODUCER).allMatch(Usage::submits)
                && queue.threads(Role.PRODUCER).stream()
                        .flatMap(thread -> thread.sightings(queue.life()).stream())
                        .noneMatch(seen -> seen.doing() != Doing.CPU
                                && seen.stack().has(frame -> frame.methodName().startsWith("reject")));
    }

    public boolean countsRejections() {
        return countsRejections;
    }

    /** The JDK's own policies never queue a rejected task again. */
    public boolean dropsForCertain() {
        return policy().matches("(Abort|Discard|DiscardOldest)Policy");
    }

    /** Rejected tasks and failed offers that were not tried again. */
    public long refused(Totals totals) {
        if (countsRejections) {
            return dropsForCertain() ? totals.rejected() : Math.max(0, totals.rejected() - retried(totals));
        }
        // A ring buffer has no element by which to recognise a second try.
        long retried = Math.max(retried(totals), blocksAfterFailing ? totals.waits(Reason.FULL) : 0);
        return Math.max(0, totals.failedOffers() - retried);
    }

    /** Times that a producer asked how full the queue was, and then offered nothing. */
    public long withheld(Totals totals) {
        boolean blocked = totals.waitNanos(Reason.FULL) > 0;
        return checksFirst && !blocked
                ? Math.max(0, checks(totals) - totals.enqueued() * checksPerElement() - totals.failedOffers())
                : 0;
    }

    /** Some producers ask twice, or ask for both the size and the room. */
    private long checksPerElement() {
        return Math.max(
                1,
                queue.uses(Role.PRODUCER).stream()
                        .mapToLong(link -> link.sites(Role.OBSERVER).size())
                        .max()
                        .orElse(1));
    }

    private static long checks(Totals totals) {
        return Math.max(totals.capacityChecks(), totals.sizeCalls());
    }

    /** Elements that producers threw out to make room, over the whole trace. A queue with no other consumer is a window. */
    public static long evictions(TracedQueue queue) {
        List<QueueUse> consumers = queue.uses(Role.CONSUMER);
        return consumers.stream().allMatch(Usage::evicts)
                ? 0
                : consumers.stream()
                        .filter(Usage::evicts)
                        .mapToLong(link -> link.totals().dequeued())
                        .sum();
    }

    public String policy() {
        String policy = Frame.simpleName(Objects.toString(queue.definition().rejectPolicy(), ""));
        return policy.contains("$$Lambda") ? "" : policy.substring(policy.lastIndexOf('$') + 1);
    }

    /** A queue with no known capacity may have a limit that its users keep to, so its own peak stands in. */
    public static boolean isNearlyFull(TracedQueue queue, Slice slice) {
        if (queue.capacity() >= 0) {
            return queue.capacity() == 0
                    || slice.maxDepth() < 0
                    || slice.maxDepth() >= queue.capacity() * Thresholds.NEARLY_FULL;
        }
        return slice.maxDepth() >= Thresholds.BACKLOG_DEPTH
                && Math.abs(slice.depth() - slice.startDepth()) <= slice.maxDepth() * (1 - Thresholds.NEARLY_FULL);
    }
}
