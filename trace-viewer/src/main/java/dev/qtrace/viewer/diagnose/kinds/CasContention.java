package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Threads keep beating each other to the same end of a lock-free queue, and have to try again. */
public final class CasContention {
    private CasContention() {}

    public static List<Finding> find(Model model, TracedQueue queue) {
        return Episodes.of(
                        queue,
                        slice -> slice.span().perSecond(slice.totals().casFailures())
                                >= Thresholds.CAS_FAILURES_PER_SECOND)
                .stream()
                .flatMap(span -> examine(model, queue, span).stream())
                .toList();
    }

    private static Optional<Finding> examine(Model model, TracedQueue queue, Span span) {
        Totals totals = queue.series().totals(span);
        double share = (double) totals.casFailures() / Math.max(1, totals.casAttempts());
        if (share < Thresholds.CAS_FAILURE_SHARE) {
            return Optional.empty();
        }
        Blame blame = new Blame(model);
        Optional<TracedQueue.CasSite> worst =
                queue.casSites().stream().max(Comparator.comparingLong(TracedQueue.CasSite::failures));
        // Only threads on the side where the CASes are lost contend.
        String site = worst.map(TracedQueue.CasSite::site).orElse("");
        boolean adding = site.matches("(?i).*\\.\\w*(offer|add|link(First|Last)|next|producer)\\w*\\b.*");
        boolean taking = site.matches("(?i).*\\.\\w*(poll|head|consumer)\\w*\\b.*");
        Culprit culprit = blame.busiestSite(
                        "The busiest caller is",
                        queue,
                        counts -> adding == taking
                                ? counts.enqueued() + counts.dequeued()
                                : adding ? counts.enqueued() : counts.dequeued(),
                        call -> call.role() != Role.OBSERVER
                                && (adding == taking || adding == (call.role() == Role.PRODUCER)))
                .orElseGet(() -> Culprit.unknown(List.of()));
        String summary = Figures.rough(totals.casFailures()) + " of " + Figures.rough(totals.casAttempts()) + " CASes ("
                + Figures.percent(share) + ") lost to another thread in " + Figures.duration(span.duration()) + ".";
        List<String> evidence = worst.stream()
                .map(most -> "Most were lost at " + most.site() + ": " + Figures.rough(most.failures()) + " of "
                        + Figures.rough(most.attempts()) + ".")
                .toList();
        return Optional.of(new Finding(
                Kind.CAS_CONTENTION,
                Episodes.isSustained(queue, span) ? Severity.WARNING : Severity.INFO,
                queue,
                span,
                summary,
                blame.orCreator(culprit, queue),
                culprit.threads(),
                evidence,
                "More threads will make it worse. Give each thread a queue of its own, or pass elements in batches."));
    }
}
