package dev.qtrace.viewer.report;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.finding.Unknown;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.facts.TraceFacts;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.values.Span;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A trace's model with its diagnosis.
 *
 * @param findings those that touch the selected queues and blockers, the root cause first
 * @param ignored those that {@code --ignore} hid
 */
public record TraceDiagnosis(Model model, Diagnosis passes, List<Finding> findings, List<Finding> ignored) {
    /** A finding that has stood for this long seldom changes its cause. */
    private static final long SETTLED = 1_500 * Span.MILLISECOND;

    /** By then a survey of the heap has mostly ended, unless there is none. */
    private static final long SURVEY_TIME = 4 * Span.SECOND;

    /** Examines everything, since the cause of a stall may lie outside the selection. */
    public static TraceDiagnosis of(Model model) {
        Diagnosis passes = Diagnosis.of(TraceFacts.of(model));
        Predicate<Finding> selected = finding -> model.selection().queues().isEmpty()
                || finding.resources()
                        .flatMap(resource -> model.queueOrBlocker(resource.id()).stream())
                        .anyMatch(model::isSelected);
        return new TraceDiagnosis(
                model, passes, passes.findings().stream().filter(selected).toList(), List.of());
    }

    /** The same, with the findings that these rules hide set aside. */
    public TraceDiagnosis without(Ignores ignores) {
        List<Finding> hidden = findings.stream().filter(ignores.hides()).toList();
        List<Finding> shown = findings.stream().filter(ignores.hides().negate()).toList();
        return new TraceDiagnosis(model, passes, shown, hidden);
    }

    /** The findings above {@code info}. */
    public Stream<Finding> alarms() {
        return findings.stream().filter(Finding::isAlarm);
    }

    /** One sentence for each thing that limits what the report shows. */
    public List<String> warnings() {
        return Ignores.counted(model.warnings(), ignored);
    }

    /** The threads in doubt, grouped by stack. */
    public List<ChainStep> unexplained() {
        return passes.unknowns().stream().map(Unknown::where).toList();
    }

    /** Why a lack of findings would be no all-clear, apart from the unexplained waits, as a clause. */
    public Optional<String> caveat() {
        return passes.caveats().stream().findFirst();
    }

    /** What the model has of a resource; null for one that the trace does not define. */
    public @Nullable Blocker traced(@Nullable Resource resource) {
        return resource == null ? null : model.queueOrBlocker(resource.id()).orElse(null);
    }

    /** The queue that a finding is on; null if it is on another blocker. */
    public @Nullable TracedQueue queue(Finding finding) {
        return (TracedQueue) traced(finding.queue());
    }

    /** A finding's queue, and the queues among its consequences. */
    public List<TracedQueue> queues(Finding finding) {
        return finding.resources()
                .filter(Resource::isQueue)
                .flatMap(resource -> model.queue(resource.id()).stream())
                .toList();
    }

    /** Whether tracing for longer is unlikely to change the answer. */
    public boolean isSettled() {
        Finding first = findings.isEmpty() ? null : findings.get(0);
        return first != null
                && first.isAlarm()
                && first.kind() != Kind.STALLED
                && first.culprit().frame() != null
                && first.span().duration() >= SETTLED
                && (model.isSurveyed() || model.span().duration() >= SURVEY_TIME);
    }

    /** Whether any finding is this bad or worse. */
    public boolean reaches(Severity severity) {
        return findings.stream().anyMatch(finding -> finding.severity().isAtLeast(severity));
    }
}
