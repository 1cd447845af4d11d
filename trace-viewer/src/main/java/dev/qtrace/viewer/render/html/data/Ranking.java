package dev.qtrace.viewer.render.html.data;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.Ending;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.report.Contents;
import dev.qtrace.viewer.report.Prominence;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Which queues and threads come first, and which are idle. The order is the report's: root cause, then effects. */
public final class Ranking {
    private final Model model;
    private final Prominence prominence;

    private final Set<TracedThread> namedThreads = new LinkedHashSet<>();
    private final Set<TracedThread> awaitedThreads = new HashSet<>();
    private final List<TracedQueue> queues;
    private final Set<TracedQueue> selected;
    private final Map<TracedQueue, Integer> queueRanks = new HashMap<>();
    private final Map<Integer, Resource> resources = new HashMap<>();

    public Ranking(TraceDiagnosis diagnosis) {
        model = diagnosis.model();
        Stream.concat(
                        diagnosis.findings().stream().filter(Finding::isAlarm).flatMap(Finding::threads),
                        diagnosis.unexplained().stream().flatMap(wait -> wait.threads().stream()))
                .forEach(thread -> model.thread(thread.id()).ifPresent(namedThreads::add));
        model.threads().stream()
                .filter(this::works)
                .flatMap(thread -> thread.sightings(model.span()).stream())
                .forEach(seen -> Stream.ofNullable(seen.owner()).forEach(awaitedThreads::add));
        diagnosis.passes().facts().resources().forEach(resource -> resources.put(resource.id(), resource));
        prominence = new Prominence(diagnosis);
        queues = prominence.queues();
        selected = model.allQueues().stream().filter(model::isSelected).collect(Collectors.toSet());

        queues.forEach(queue -> queueRanks.put(queue, queueRanks.size()));
    }

    /** What the diagnosis has of one of the model's queues. */
    public Resource resource(int queue) {
        return Objects.requireNonNull(resources.get(queue));
    }

    /** The selected queues. */
    public List<TracedQueue> queues() {
        return queues;
    }

    /** The threads that have anything to show for the selected queues and time. */
    public List<TracedThread> threads() {
        boolean allQueues = model.selection().queues().isEmpty();
        record Ranked(TracedThread thread, boolean idle, int queue) {}
        Stream<TracedThread> others = model.threads().stream()
                .filter(thread -> thread.isAliveAt(model.span().start() - 1))
                .filter(thread -> uses(thread).findAny().isPresent()
                        || awaitedThreads.contains(thread)
                        || (allQueues && !thread.sightings(model.span()).isEmpty()))
                .map(thread -> new Ranked(thread, isIdle(thread), bestQueue(thread)))
                .sorted(Comparator.comparing(Ranked::idle).thenComparingInt(Ranked::queue))
                .map(Ranked::thread);
        return Stream.concat(namedThreads.stream(), others).distinct().toList();
    }

    public boolean isIdle(TracedQueue queue) {
        return prominence.isIdle(queue)
                || (prominence.contents(queue) == Contents.CACHED
                        && model.selection().queues().isEmpty());
    }

    public boolean isIdle(TracedThread thread) {
        boolean failed = !thread.taskFailures().isEmpty()
                || thread.death().filter(Ending::threw).isPresent();
        boolean hasSteps = model.header().filter(Header::hasSteps).isPresent()
                && uses(thread).anyMatch(use -> !use.queue().isIdle());
        boolean involved = namedThreads.contains(thread) || awaitedThreads.contains(thread);
        return !(hasSteps || involved || failed || works(thread));
    }

    /** Its uses of the selected queues and semaphores. */
    public Stream<QueueUse> uses(TracedThread thread) {
        return thread.uses().stream().filter(use -> selected.contains(use.queue()));
    }

    private int bestQueue(TracedThread thread) {
        return uses(thread)
                .mapToInt(use -> queueRanks.getOrDefault(use.queue(), Integer.MAX_VALUE))
                .min()
                .orElse(Integer.MAX_VALUE);
    }

    private boolean works(TracedThread thread) {
        return thread.openWaits().stream()
                        .anyMatch(wait -> wait.reason() == Reason.FULL || wait.reason() == Reason.LOCK)
                || thread.uses().stream().anyMatch(use -> isWork(use.totals()) && model.isSelected(use.queue()));
    }

    private static boolean isWork(Totals totals) {
        long calls = totals.enqueued() + totals.dequeued() + totals.removed() + totals.failedOffers();
        return calls > 0 || totals.fullNanos() > 0 || totals.lockNanos() > 0;
    }
}
