package dev.qtrace.viewer.diagnose.signs;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Code;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.CallSite;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.Standing;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the application uses a queue for, which decides whether a wait on it is idleness or trouble. */
public final class Usage {
    private Usage() {}

    /** An executor's queue, an event loop's or an asynchronous logger's: a library's loop takes from it. */
    public static boolean isWorkQueue(Model model, TracedQueue queue) {
        if (queue.definition().pool() != null
                || (queue.definition().depthOnly() && !queue.definition().plain())) {
            return true;
        }
        List<CallStack> takes = takes(queue);
        return !takes.isEmpty() && takes.stream().allMatch(stack -> isLibraryLoop(model, stack));
    }

    /** Whether the call was made by a library for itself. A thread factory's wrapper far below does not count. */
    public static boolean isLibraryLoop(Model model, CallStack stack) {
        Frame caller = model.application().innermost(stack).orElse(null);
        List<Frame> called = stack.above(caller);
        return caller == null
                || (!called.isEmpty()
                        && called.get(called.size() - 1).methodName().equals("run"));
    }

    public static List<CallStack> takes(TracedQueue queue) {
        return Stream.concat(
                        sites(queue, Role.CONSUMER).map(CallSite::stack),
                        queue.openWaits().stream()
                                .filter(wait -> wait.reason() == Reason.EMPTY)
                                .map(Waiting::stack))
                .filter(stack -> !stack.isEmpty())
                .toList();
    }

    public static Stream<CallSite> sites(TracedQueue queue, Role role) {
        return queue.uses(role).stream().flatMap(link -> link.sites(role).stream());
    }

    /** A queue of one whose elements carry nothing, or are always the same: an offer only says "wake up". */
    public static boolean isDoorbell(TracedQueue queue) {
        List<String> elements = sites(queue, Role.PRODUCER)
                .map(CallSite::element)
                .filter(Objects::nonNull)
                .toList();
        return queue.capacity() == 1
                && !elements.isEmpty()
                && ((sites(queue, Role.PRODUCER).anyMatch(CallSite::isReused)
                                && queue.definition().pool() == null)
                        || elements.stream().allMatch(element -> element.matches("java\\.lang\\.(Boolean|Object)")));
    }

    /** Most elements are taken by threads that put about as many back. */
    public static boolean circulates(TracedQueue queue) {
        long taken = 0;
        long takenByReturners = 0;
        for (QueueUse link : queue.uses(Role.CONSUMER)) {
            Totals totals = link.totals();
            taken += totals.dequeued();
            takenByReturners +=
                    (totals.enqueued() + totals.failedOffers()) * 2 >= totals.dequeued() ? totals.dequeued() : 0;
        }
        return takenByReturners > 0 && takenByReturners >= taken * Thresholds.MOSTLY;
    }

    /** A lambda's class belongs to the class that it is written in. */
    public static boolean isApplicationClass(Model model, @Nullable String className) {
        return className != null && model.application().owns(new Frame(className.split("\\$\\$Lambda", -1)[0], "", ""));
    }

    /** Whether the two stacks are inside one method of the application, so that one call led to both. */
    public static boolean shareACall(Model model, CallStack one, CallStack other) {
        return one.has(frame -> model.application().owns(frame) && other.isInside(frame));
    }

    /** The pool to which a waiting thread last gave a task from the call that it waits in. */
    public static Optional<TracedQueue> lastSubmittedTo(Model model, Sighting waiting) {
        Standing stay = waiting.standing();
        TracedBlocker blocker = waiting.blockedOn();
        // A queued task that holds one of the application's latches may only mean to wait at it too.
        if (stay != null
                && stay.queuedIn() != null
                && (blocker == null
                        || !blocker.kind().equals("latch")
                        || blocker.code("releaser").isEmpty())) {
            return Optional.ofNullable(stay.queuedIn());
        }
        TracedQueue latest = null;
        long latestTime = Long.MIN_VALUE;
        for (QueueUse link : waiting.thread().uses()) {
            for (CallSite site : link.sites(Role.PRODUCER)) {
                if (site.firstTime() <= waiting.time()
                        && site.lastTime() > latestTime
                        && submits(site)
                        && shareACall(model, site.stack(), waiting.stack())) {
                    latest = link.queue();
                    latestTime = site.lastTime();
                }
            }
        }
        return Optional.ofNullable(latest).or(() -> submitsByItsCode(model, waiting));
    }

    /** After an attach: the one pool to which the waiting method gives tasks, as its bytecode shows. */
    private static Optional<TracedQueue> submitsByItsCode(Model model, Sighting waiting) {
        List<TracedQueue> pools = waiting.thread().uses().stream()
                .map(QueueUse::queue)
                .filter(pool ->
                        pool.definition().pool() != null && pool.definition().partial())
                .filter(pool -> pool.code("producer").stream()
                        .anyMatch(code -> code.calls() == 0
                                && model.application()
                                        .innermost(waiting.stack())
                                        .filter(code.frame()::sameMethod)
                                        .isPresent()))
                .toList();
        return pools.size() == 1 ? Optional.of(pools.get(0)) : Optional.empty();
    }

    /** Whether the call gives a task to an executor. */
    public static boolean submits(CallSite site) {
        return site.stack().frames().stream()
                .limit(8)
                .anyMatch(frame ->
                        frame.methodName().matches("execute0?|submit|schedule|delayedExecute|fork|invoke(All|Any)"));
    }

    public static boolean isIdleInPool(Sighting seen) {
        TracedQueue queue = seen.queue();
        return seen.reason() == Reason.EMPTY
                && queue != null
                && queue.definition().pool() != null;
    }

    /** The work queue on which the thread was idle at {@code time}, if it was. */
    public static Optional<TracedQueue> idleOn(Model model, TracedThread thread, long time) {
        Optional<TracedQueue> queue = thread.waitAt(time)
                .filter(wait -> wait.reason() == Reason.EMPTY || wait.reason() == Reason.DELAY)
                .map(Waiting::queue)
                .or(() -> thread.lastSighting(new Span(time - Thresholds.SUSTAINED, time))
                        .filter(seen -> seen.reason() == Reason.EMPTY || seen.reason() == Reason.DELAY)
                        .map(Sighting::queue));
        return queue.filter(found -> isWorkQueue(model, found));
    }

    /** A producer that takes an element only to make room for its own. */
    public static boolean evicts(QueueUse link) {
        Totals totals = link.totals();
        return link.queue().capacity() > 0
                && totals.dequeued() > 0
                && totals.enqueued() > totals.dequeued()
                && totals.waitNanos(Reason.EMPTY) + totals.waitNanos(Reason.FULL) == 0
                && totals.failedOffers() + totals.capacityChecks() + totals.sizeCalls() >= totals.dequeued();
    }

    /** Its consumers, less those that only make room for their own elements, keep a collection for themselves, or took in passing. */
    public static List<TracedThread> consumers(TracedQueue queue) {
        return queue.uses(Role.CONSUMER).stream()
                .filter(use -> !evicts(use)
                        && !tookInPassing(use)
                        && !(queue.definition().plain() && use.is(Role.PRODUCER)))
                .map(QueueUse::thread)
                .toList();
    }

    /** It took a few elements once, in other code than the threads that take nearly all of them. */
    private static boolean tookInPassing(QueueUse use) {
        long taken = use.totals().dequeued();
        if (taken == 0
                || taken >= Thresholds.STEADY_FLOW
                || taken > use.queue().totals().dequeued() * Thresholds.MINOR_SHARE) {
            return false;
        }
        List<Frame> own = takingMethods(use.queue(), Stream.of(use));
        List<Frame> usual = takingMethods(
                use.queue(),
                use.queue().uses(Role.CONSUMER).stream()
                        .filter(other -> other.totals().dequeued() >= Thresholds.STEADY_FLOW));
        return !own.isEmpty()
                && !usual.isEmpty()
                && use.queue().definition().pool() == null
                && own.stream().noneMatch(frame -> usual.stream().anyMatch(frame::sameMethod));
    }

    private static List<Frame> takingMethods(TracedQueue queue, Stream<QueueUse> uses) {
        return uses.flatMap(use -> use.sites(Role.CONSUMER).stream())
                .flatMap(site ->
                        site
                                .stack()
                                .innermost(frame ->
                                        !frame.isJdk() && !frame.className().equals(queue.className()))
                                .stream())
                .distinct()
                .toList();
    }

    /** Permits that one thread takes and another gives back, as when each goes with a task. */
    public static boolean travels(TracedQueue pool) {
        if (!pool.isSemaphore()) {
            return false;
        }
        if (pool.totals().enqueued() > 0) {
            return !circulates(pool);
        }
        List<Code> releases = pool.code("producer");
        return !releases.isEmpty()
                && takes(pool).stream()
                        .noneMatch(stack -> releases.stream()
                                .anyMatch(code -> !Idleness.isInMain(code.frame()) && stack.isInside(code.frame())));
    }
}
