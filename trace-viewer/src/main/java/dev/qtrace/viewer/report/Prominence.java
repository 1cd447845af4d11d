package dev.qtrace.viewer.report;

import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The selected queues and blockers in the order in which a reader should see them: root cause, effects, work. */
public final class Prominence {
    private final TraceDiagnosis diagnosis;
    private final Model model;
    private final Set<TracedQueue> named = new LinkedHashSet<>();
    private final Map<Integer, Resource> resources = new HashMap<>();
    private final Map<TracedQueue, Contents> contents = new HashMap<>();

    public Prominence(TraceDiagnosis diagnosis) {
        this.diagnosis = diagnosis;
        this.model = diagnosis.model();
        diagnosis.passes().facts().resources().forEach(resource -> resources.put(resource.id(), resource));
        diagnosis
                .alarms()
                .flatMap(finding -> diagnosis.queues(finding).stream())
                .filter(model::isSelected)
                .forEach(queue -> {
                    queue.within().filter(model::isSelected).ifPresent(named::add);
                    named.add(queue);
                });
    }

    public List<TracedQueue> queues() {
        Set<TracedQueue> noted = diagnosis.findings().stream()
                .flatMap(finding -> diagnosis.queues(finding).stream())
                .collect(Collectors.toSet());
        Comparator<TracedQueue> order = Comparator.comparing(this::isIdle)
                .thenComparing(queue -> contents(queue) == Contents.RESOURCES ? Contents.WORK : contents(queue))
                .thenComparing(queue -> !noted.contains(queue))
                .thenComparingLong(queue -> -queue.totals().waitNanos(Reason.FULL))
                .thenComparingLong(
                        queue -> -queue.totals().enqueued() - queue.totals().dequeued());
        return Stream.concat(named.stream(), model.queues().stream().sorted(order))
                .distinct()
                .toList();
    }

    /** Whether a warning, or worse, is about it. */
    public boolean isNamed(TracedQueue queue) {
        return named.contains(queue);
    }

    /** Nothing moved, and no work lies in it. */
    public boolean isIdle(TracedQueue queue) {
        return queue.isIdle() && !isNamed(queue) && !(queue.depth() > 0 && contents(queue) == Contents.WORK);
    }

    public Contents contents(TracedQueue queue) {
        return contents.computeIfAbsent(queue, unused -> {
            Contents found = Contents.of(model, queue, lends(queue));
            return isNamed(queue) && found != Contents.RESOURCES ? Contents.WORK : found;
        });
    }

    /**
     * The blockers of the findings and of the unexplained waits, then the semaphores that limit something. Threads wait
     * on most others only because they are idle.
     */
    public List<Blocker> blockers() {
        Stream<Resource> found = diagnosis
                .alarms()
                .flatMap(finding -> Stream.concat(
                        Stream.ofNullable(finding.on()),
                        finding.chain().stream().flatMap(step -> Stream.ofNullable(step.on()))));
        Stream<Resource> unexplained = diagnosis.unexplained().stream().flatMap(step -> Stream.ofNullable(step.on()));
        List<Blocker> selected = model.blockers();
        Stream<Blocker> limits = selected.stream()
                .filter(blocker -> blocker instanceof TracedQueue semaphore && limits(semaphore))
                .sorted(Comparator.comparingLong(Blocker::waitNanos).reversed());
        Stream<Blocker> traced =
                Stream.concat(found, unexplained).flatMap(on -> Stream.ofNullable(diagnosis.traced(on)));
        return Stream.concat(traced, limits)
                .distinct()
                .filter(Set.copyOf(selected)::contains)
                .toList();
    }

    private boolean limits(TracedQueue semaphore) {
        boolean heldUp = semaphore.waitNanos() + semaphore.totals().emptyPolls() > 0;
        boolean ownInUse = !semaphore.isIdle()
                && semaphore.creator().filter(model.application()::surelyOwns).isPresent();
        return (heldUp || ownInUse) && lends(semaphore);
    }

    private boolean lends(TracedQueue queue) {
        Resource resource = resources.get(queue.id());
        return resource != null && diagnosis.passes().graph().needs().ofElement(resource) == Need.LEASE;
    }
}
