package dev.qtrace.viewer.diagnose;

import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.graph.WaitGraph;
import dev.qtrace.viewer.diagnose.kinds.Backlog;
import dev.qtrace.viewer.diagnose.kinds.BusyPoll;
import dev.qtrace.viewer.diagnose.kinds.CasContention;
import dev.qtrace.viewer.diagnose.kinds.CostlySize;
import dev.qtrace.viewer.diagnose.kinds.DeadConsumer;
import dev.qtrace.viewer.diagnose.kinds.DeadProducer;
import dev.qtrace.viewer.diagnose.kinds.Deadlock;
import dev.qtrace.viewer.diagnose.kinds.LockContention;
import dev.qtrace.viewer.diagnose.kinds.Overdue;
import dev.qtrace.viewer.diagnose.kinds.PoolExhausted;
import dev.qtrace.viewer.diagnose.kinds.PoolStarvation;
import dev.qtrace.viewer.diagnose.kinds.Rejected;
import dev.qtrace.viewer.diagnose.kinds.SlowConsumer;
import dev.qtrace.viewer.diagnose.kinds.Stalled;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.TracedQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A model, its findings with the root cause first, and the long waits that could not be judged. */
public record Diagnosis(Model model, List<Finding> findings, List<ChainStep> unexplained) {

    /** Examines every queue, and keeps the findings that touch the selected ones. */
    public static Diagnosis of(Model model) {
        WaitGraph graph = new WaitGraph(model);
        List<Finding> found = new ArrayList<>(Deadlock.find(graph));
        model.allQueues().forEach(queue -> found.addAll(examine(graph, queue)));
        model.allBlockers().forEach(blocker -> found.addAll(Overdue.find(graph, blocker)));
        found.removeIf(Diagnosis::restsOnMissingCounts);
        List<Finding> roots = Roots.of(graph, found).stream()
                .filter(root -> !restsOnMissingCounts(root))
                .toList();
        return new Diagnosis(
                model,
                roots.stream().filter(finding -> isSelected(model, finding)).toList(),
                Unexplained.of(graph, roots));
    }

    private static List<Finding> examine(WaitGraph graph, TracedQueue queue) {
        Model model = graph.model();
        if (queue.isSemaphore()) {
            return Stream.concat(PoolExhausted.find(graph, queue).stream(), Rejected.ofPermits(graph, queue).stream())
                    .toList();
        }
        if (queue.definition().plain()) {
            List<Finding> backlog = Backlog.find(model, queue);
            return Stream.concat(backlog.stream(), DeadConsumer.find(model, queue, backlog).stream())
                    .toList();
        }
        List<Finding> symptoms = Stream.of(
                        SlowConsumer.find(model, queue), Backlog.find(model, queue), Rejected.find(model, queue))
                .flatMap(List::stream)
                .toList();
        return Stream.of(
                        symptoms,
                        DeadConsumer.find(model, queue, symptoms),
                        DeadProducer.find(model, queue),
                        PoolStarvation.find(model, queue),
                        PoolExhausted.find(graph, queue),
                        Overdue.find(graph, queue),
                        LockContention.find(model, queue),
                        CasContention.find(model, queue),
                        BusyPoll.find(model, queue),
                        CostlySize.find(model, queue),
                        Stalled.find(model, queue))
                .flatMap(List::stream)
                .toList();
    }

    /** A queue that was in use while it had no probes looks as if nothing came or went. */
    private static boolean restsOnMissingCounts(Finding finding) {
        return Stream.concat(
                        Stream.ofNullable(finding.on()),
                        finding.chain().stream().map(ChainStep::on))
                .anyMatch(on ->
                        on instanceof TracedQueue queue && queue.definition().uncounted());
    }

    private static boolean isSelected(Model model, Finding finding) {
        return model.selection().queues().isEmpty()
                || Stream.concat(Stream.ofNullable(finding.on()), finding.consequences().stream())
                        .anyMatch(model::isSelected);
    }

    /** Whether tracing for longer is unlikely to change the answer. */
    public boolean isSettled() {
        return findings.stream()
                        .findFirst()
                        .filter(first -> first.severity() != Severity.INFO
                                && first.kind() != Kind.STALLED
                                && first.culprit().frame() != null
                                && first.span().duration() >= Thresholds.SETTLED)
                        .isPresent()
                && (model.isSurveyed() || model.span().duration() >= Thresholds.STALLED_IF_OVER);
    }

    /** Why a lack of findings would be no all-clear, apart from the unexplained waits, as a clause. */
    public Optional<String> doubt() {
        return Doubts.of(model);
    }

    /** Whether any finding is this bad or worse. */
    public boolean reaches(Severity severity) {
        return findings.stream().anyMatch(finding -> finding.severity().isAtLeast(severity));
    }
}
