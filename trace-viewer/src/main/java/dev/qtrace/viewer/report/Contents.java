package dev.qtrace.viewer.report;

import dev.qtrace.viewer.diagnose.norms.Hint;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.stacks.Application;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.Frame;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What lies in a queue, and so whether its depth is waiting work. The most interesting comes first. */
public enum Contents {
    WORK,
    /** Idle connections and the like, for which a thread has to wait when there are none. */
    RESOURCES,
    /** Tasks that wait for their time. */
    SCHEDULED,
    /** What the application put there, and nobody takes. */
    STORED,
    /** A library's spare objects, lists and notes to itself. */
    CACHED;

    /** Requests that a pool's threads put aside for each other also look like a cache, but there are more of them. */
    private static final int MOST_SPARES = 16;

    /** {@code lends} is whether the diagnosis takes it for a pool of resources. */
    static Contents of(Model model, TracedQueue queue, boolean lends) {
        Totals totals = queue.totals();
        if (queue.definition().order().equals("delay")) {
            // Some libraries run all their tasks in scheduled pools, at once.
            boolean undelayed =
                    totals.dequeued() > 0 && totals.waitNanos(Reason.DELAY) == 0 && totals.waitNanos(Reason.EMPTY) > 0;
            boolean overdue =
                    queue.arrears().stream().anyMatch(late -> !late.what().isEmpty());
            return undelayed || overdue ? WORK : SCHEDULED;
        }
        if (queue.definition().pool() != null
                || (queue.definition().depthOnly() && !queue.definition().plain())) {
            return WORK;
        }
        boolean waitedOn = totals.waitNanos(Reason.FULL) + totals.waitNanos(Reason.EMPTY) > 0
                || !queue.openWaits().isEmpty();
        // A collection that is neither a blocking queue nor a plain one, such as a bag, has its own way to wait.
        boolean canWait = waitedOn
                || queue.className().contains("Blocking")
                || !queue.className().matches(".*(Queue|Deque|List)");
        if (lends && canWait) {
            return RESOURCES;
        }
        if (waitedOn) {
            return WORK;
        }
        List<String> users = users(queue, model.application());
        boolean own = users.stream().anyMatch(user -> model.application().surelyOwns(new Frame(user, "", "")));
        boolean untaken = queue.uses(Role.CONSUMER).isEmpty() && totals.removed() == 0;
        if (own) {
            return lends ? RESOURCES : untaken ? STORED : WORK;
        }
        boolean namedAfterItsLoop = queue.threads(Role.CONSUMER).stream()
                .anyMatch(thread -> thread.poolName().equals(queue.family()));
        if (users.isEmpty() || namedAfterItsLoop) {
            return WORK;
        }
        boolean cache = lends
                || untaken
                || Hint.CACHES.fits(queue.family())
                || users.stream().anyMatch(user -> Hint.CACHES.fits(Frame.simpleName(user)))
                || (!canWait && queue.maxDepth() <= MOST_SPARES && isSelfServed(queue));
        return cache ? CACHED : WORK;
    }

    /** The classes that hold, made or call the queue. */
    private static List<String> users(TracedQueue queue, Application application) {
        String queuePackage = Frame.packageOf(queue.className());
        Predicate<Frame> isCaller = frame -> !frame.isJdk()
                && (application.surelyOwns(frame) || !frame.packageName().equals(queuePackage));
        Stream<Frame> callers = Stream.of(Role.PRODUCER, Role.CONSUMER)
                .flatMap(queue::sites)
                .flatMap(site -> site.stack().innermost(isCaller).stream());
        return Stream.concat(
                        Stream.ofNullable(queue.definition().owner()),
                        Stream.concat(queue.creator().stream(), callers).map(Frame::className))
                .distinct()
                .toList();
    }

    /** Nothing is handed from one kind of thread to another. */
    private static boolean isSelfServed(TracedQueue queue) {
        Set<String> producers = queue.threads(Role.PRODUCER).stream()
                .map(TracedThread::poolName)
                .collect(Collectors.toSet());
        return queue.uses().stream()
                .filter(use -> use.totals().dequeued() + use.totals().removed() > 0)
                .allMatch(use ->
                        producers.isEmpty() || producers.contains(use.thread().poolName()));
    }
}
