package dev.qtrace.viewer.diagnose;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.TracedQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A model and its findings, root cause first. */
public record Diagnosis(Model model, List<Finding> findings) {

    /** Examines every queue, and keeps the findings that touch the selected ones. */
    public static Diagnosis of(Model model) {
        List<Finding> found = new ArrayList<>(Deadlock.find(model));
        model.allQueues().forEach(queue -> found.addAll(examine(model, queue)));
        return new Diagnosis(
                model,
                RootCauses.of(model, found).stream()
                        .filter(finding -> isSelected(model, finding))
                        .toList());
    }

    private static List<Finding> examine(Model model, TracedQueue queue) {
        List<Finding> symptoms = Stream.of(
                        SlowConsumer.find(model, queue), Backlog.find(model, queue), Rejected.find(model, queue))
                .flatMap(List::stream)
                .toList();
        return Stream.of(
                        symptoms,
                        DeadConsumer.find(model, queue, symptoms),
                        DeadProducer.find(model, queue),
                        PoolStarvation.find(model, queue),
                        PoolExhausted.find(model, queue),
                        LockContention.find(model, queue),
                        CasContention.find(model, queue),
                        BusyPoll.find(model, queue),
                        CostlySize.find(model, queue),
                        Stalled.find(model, queue))
                .flatMap(List::stream)
                .toList();
    }

    private static boolean isSelected(Model model, Finding finding) {
        return model.selection().queues().isEmpty()
                || Stream.concat(Stream.ofNullable(finding.queue()), finding.consequences().stream())
                        .anyMatch(model::isSelected);
    }

    /** Whether any finding is this bad or worse. */
    public boolean reaches(Severity severity) {
        return findings.stream().anyMatch(finding -> finding.severity().isAtLeast(severity));
    }
}
