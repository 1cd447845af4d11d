package dev.qtrace.viewer.model.facts;

import dev.qtrace.viewer.facts.Refusal;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.model.traced.CallSite;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.Doing;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Counts the work that a queue did not get. No probe sees all the ways of dropping, so this reads them from the totals. */
final class Refusals {
    /** Libraries begin to shed load at about 80% of capacity, and a queue that sheds hovers just under that. */
    private static final double NEARLY_FULL = 0.7;

    /** Fewer elements than this are no sign of a habit. */
    private static final int FEW = 8;

    /** Where this share of failed offers is tried again, the rest are the tries that were under way when the counts were read. */
    private static final double RETRIED_AS_A_RULE = 0.99;

    private final TracedQueue queue;
    private final boolean blocksAfterFailing;
    private final boolean wakesOnly;
    private final boolean retriesAreReal;
    private final long evicted;
    private final long checksPerElement;
    private final Refusal manner;

    Refusals(TracedQueue queue) {
        this.queue = queue;
        blocksAfterFailing = queue.totals().failedOffers() > 0
                && queue.waits(Reason.FULL, queue.life()).stream()
                        .anyMatch(wait -> wait.op() != null && !wait.op().matches("offer.*|try.*"));
        wakesOnly = isWakeUpQueue();
        retriesAreReal = !wakesOnly && !getsOneTaskOften();
        List<QueueUse> consumers = queue.uses(Role.CONSUMER);
        evicted = consumers.stream()
                .filter(Refusals::evicts)
                .mapToLong(use -> use.totals().dequeued())
                .sum();
        // Some producers ask twice, or ask for both the size and the room.
        checksPerElement = queue.uses(Role.PRODUCER).stream()
                .mapToLong(use -> use.sites(Role.OBSERVER).size())
                .reduce(1, Math::max);
        manner = findManner();
    }

    Refusal manner() {
        return manner;
    }

    private Refusal findManner() {
        Totals totals = queue.totals();
        if (queue.isSemaphore()) {
            return Refusal.NO_PERMIT;
        }
        // The JDK's pool answers a failed offer by starting a thread, and says when it really rejects.
        if (totals.rejected() > 0
                || Objects.toString(queue.definition().pool(), "").startsWith("java.")
                || inserts()
                        .anyMatch(site -> site.stack()
                                .has(frame -> frame.className().equals("java.util.concurrent.ThreadPoolExecutor")))) {
            return policy();
        }
        if (evicted >= FEW) {
            // A queue whose only consumers evict is a sliding window.
            return queue.uses(Role.CONSUMER).stream().allMatch(Refusals::evicts) ? Refusal.NONE : Refusal.EVICTED;
        }
        if (totals.failedOffers() * RETRIED_AS_A_RULE > totals.retriedOffers()) {
            return wakesOnly ? Refusal.NONE : Refusal.FAILED_OFFER;
        }
        long byProducers = queue.uses(Role.PRODUCER).stream()
                .mapToLong(use -> checks(use.totals()))
                .sum();
        return byProducers * 2 > checks(totals) ? Refusal.WITHHELD : Refusal.NONE;
    }

    private Refusal policy() {
        return switch (Objects.toString(queue.definition().rejectPolicy(), "")
                .replace("java.util.concurrent.ThreadPoolExecutor$", "")) {
            case "AbortPolicy" -> Refusal.ABORT_POLICY;
            case "DiscardPolicy" -> Refusal.DISCARD_POLICY;
            case "DiscardOldestPolicy" -> Refusal.DISCARD_OLDEST_POLICY;
            case "CallerRunsPolicy" -> Refusal.CALLER_RUNS_POLICY;
            default -> runsInCaller() ? Refusal.CALLER_RUNS_POLICY : Refusal.OTHER_POLICY;
        };
    }

    /** Whether a submitter was seen in the rejection handler, at work in code that the handler called. */
    private boolean runsInCaller() {
        return queue.totals().rejected() > 0
                && inHandler()
                        .anyMatch(seen -> seen.queue() == null
                                && seen.stack().frames().stream()
                                                .takeWhile(frame -> !(frame.isJdk()
                                                        && frame.methodName().equals("reject")))
                                                .filter(frame -> !frame.isJdk())
                                                .count()
                                        > 1);
    }

    private Stream<Sighting> inHandler() {
        return queue.threads(Role.PRODUCER).stream()
                .flatMap(thread -> thread.sightings(queue.life()).stream())
                .filter(seen -> seen.stack().callsJdk("reject") && seen.doing() != Doing.CPU);
    }

    long refused(Slice slice) {
        Totals totals = slice.totals();
        long refused = switch (manner) {
            case NONE -> 0;
            case NO_PERMIT -> totals.emptyPolls();
            case ABORT_POLICY, DISCARD_POLICY, DISCARD_OLDEST_POLICY, CALLER_RUNS_POLICY -> totals.rejected();
            case OTHER_POLICY -> totals.rejected() - retried(slice);
            // A ring buffer has no element by which to recognise a second try.
            case FAILED_OFFER ->
                totals.failedOffers() - Math.max(retried(slice), blocksAfterFailing ? totals.waits(Reason.FULL) : 0);
            case WITHHELD ->
                totals.waitNanos(Reason.FULL) > 0
                        ? 0
                        : checks(totals) - totals.enqueued() * checksPerElement - totals.failedOffers();
            case EVICTED -> evicted(slice);
        };
        return manner == Refusal.NO_PERMIT || manner.isCertain() || isNearlyFull(slice) ? Math.max(0, refused) : 0;
    }

    long retried(Slice slice) {
        return retriesAreReal && queue.within().isEmpty() && isNearlyFull(slice)
                ? slice.totals().retriedOffers()
                : 0;
    }

    /** Only the whole trace has the figure, so each slice gets its share. */
    long evicted(Slice slice) {
        return evicted >= FEW
                ? Math.round((double) slice.totals().dequeued()
                        * evicted
                        / Math.max(1, queue.totals().dequeued()))
                : 0;
    }

    /** Whether it is a producer that takes an element only to make room for its own. */
    static boolean evicts(QueueUse use) {
        Totals totals = use.totals();
        return use.queue().capacity() > 0
                && totals.dequeued() > 0
                && totals.enqueued() > totals.dequeued()
                && totals.waitNanos(Reason.EMPTY) + totals.waitNanos(Reason.FULL) == 0
                && totals.failedOffers() + checks(totals) >= totals.dequeued();
    }

    /** A queue with no known capacity may have a limit that its users keep to, so a level depth stands in. */
    private boolean isNearlyFull(Slice slice) {
        if (queue.capacity() >= 0) {
            return slice.maxDepth() < 0 || slice.maxDepth() >= queue.capacity() * NEARLY_FULL;
        }
        if (slice.maxDepth() < 0) {
            return slice.totals().failedOffers() > 0;
        }
        return slice.maxDepth() >= FEW
                && Math.abs(slice.depth() - slice.startDepth()) <= slice.maxDepth() * (1 - NEARLY_FULL);
    }

    /** A queue of one whose elements carry nothing, or are always the same: an offer only says "wake up". */
    private boolean isWakeUpQueue() {
        List<String> elements =
                inserts().map(CallSite::element).filter(Objects::nonNull).toList();
        return queue.capacity() == 1
                && queue.definition().pool() == null
                && !elements.isEmpty()
                && (inserts().anyMatch(CallSite::isReused)
                        || Set.of("java.lang.Boolean", "java.lang.Object").containsAll(elements));
    }

    /**
     * A lambda that captures nothing is one object, so submitting it anew looks like a second try. An executor tries again
     * only in its rejection handler, where it would be seen to block or pause.
     */
    private boolean getsOneTaskOften() {
        return queue.definition().pool() != null
                && queue.totals().retriedOffers() > queue.totals().failedOffers() * NEARLY_FULL
                && queue.totals().waitNanos(Reason.FULL) == 0
                && inHandler().findAny().isEmpty();
    }

    private Stream<CallSite> inserts() {
        return queue.uses(Role.PRODUCER).stream().flatMap(use -> use.sites(Role.PRODUCER).stream());
    }

    private static long checks(Totals totals) {
        return Math.max(totals.capacityChecks(), totals.sizeCalls());
    }
}
