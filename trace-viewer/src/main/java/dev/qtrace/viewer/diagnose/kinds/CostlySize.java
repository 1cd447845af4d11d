package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.List;
import java.util.Optional;

/** A thread keeps asking a long linked queue for its size, which it counts node by node. */
public final class CostlySize {
    private CostlySize() {}

    public static List<Finding> find(Model model, TracedQueue queue) {
        if (!queue.definition().linearSize()) {
            return List.of();
        }
        return Episodes.of(queue, slice -> slice.span().perSecond(nodes(slice)) >= Thresholds.NODES_PER_SECOND).stream()
                .flatMap(span -> examine(model, queue, span).stream())
                .toList();
    }

    private static double nodes(Slice slice) {
        return slice.totals().sizeCalls() * Math.max(0, (slice.startDepth() + slice.depth()) / 2.0);
    }

    private static Optional<Finding> examine(Model model, TracedQueue queue, Span span) {
        double nodes = span.perSecond(queue.series().during(span).stream()
                .mapToDouble(CostlySize::nodes)
                .sum());
        List<TracedThread> callers = queue.uses().stream()
                .filter(link -> link.totals().sizeCalls() > 0)
                .map(QueueUse::thread)
                .toList();
        Profile counting = model.profile(callers, span, seen -> seen.isIn(queue) && "size".equals(seen.op()));
        double cores = span.share(
                counting.sightings().stream().mapToLong(Sighting::weight).sum());
        if (nodes < Thresholds.CERTAIN_NODES_PER_SECOND && cores < Thresholds.WASTED_CPU) {
            return Optional.empty();
        }
        Blame blame = new Blame(model);
        String lead = "It is called in";
        Culprit culprit = counting.entries().stream()
                .findFirst()
                .map(entry -> blame.stack(lead, entry.threads(), entry.typical().stack(), Blame.call(queue, "size")))
                .or(() -> blame.busiestSite(
                        lead, queue, Totals::sizeCalls, site -> site.op().equals("size")))
                .orElseGet(() -> Culprit.unknown(callers));
        String summary = "size() was called "
                + Figures.rough(span.perSecond(queue.series().totals(span).sizeCalls())) + " times a second for "
                + Figures.duration(span.duration()) + ", and each call walked about "
                + Figures.count(Math.round(queue.series().meanDepth(span)), "node") + ".";
        List<String> evidence = cores > 0
                ? List.of("The callers spent "
                        + Figures.percent(Math.min(
                                1,
                                cores
                                        / counting.sightings().stream()
                                                .map(Sighting::thread)
                                                .distinct()
                                                .count()))
                        + " of their time in it.")
                : List.of();
        return Optional.of(
                new Finding(
                        Kind.COSTLY_SIZE,
                        Episodes.isSustained(queue, span) ? Severity.WARNING : Severity.INFO,
                        queue,
                        span,
                        summary,
                        blame.orCreator(culprit, queue),
                        callers,
                        evidence,
                        "Use isEmpty() if that is the question. Otherwise keep a counter beside the queue, or use a LinkedBlockingQueue, which has one."));
    }
}
