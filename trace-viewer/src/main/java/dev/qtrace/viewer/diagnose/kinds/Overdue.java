package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Verdict;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.graph.Chain;
import dev.qtrace.viewer.diagnose.graph.Holdup;
import dev.qtrace.viewer.diagnose.graph.Obstacle;
import dev.qtrace.viewer.diagnose.graph.RootSearch;
import dev.qtrace.viewer.diagnose.graph.WaitGraph;
import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Scheduled tasks run late or never, because one holds the thread that runs them. */
public final class Overdue {
    private Overdue() {}

    public static List<Finding> find(WaitGraph graph, Blocker timer) {
        if (timer.kind().equals("process")) {
            return List.of();
        }
        return Stream.concat(
                        timer.arrears().stream().filter(late -> late.span().duration() >= Thresholds.SUSTAINED),
                        recurring(timer).stream())
                .sorted(Comparator.comparingLong(
                                (Blocker.Arrear late) -> late.span().end())
                        .reversed())
                .limit(Thresholds.EPISODES_EXAMINED)
                .flatMap(late -> examine(graph, timer, late).stream())
                .toList();
    }

    /** The last stretch in which it fell well behind again as soon as it had caught up. */
    private static Optional<Blocker.Arrear> recurring(Blocker timer) {
        Blocker.Arrear run = null;
        for (Blocker.Arrear late : timer.arrears()) {
            if (late.span().duration() >= Thresholds.NOTICEABLE) {
                boolean follows =
                        run != null && late.span().start() - run.span().end() <= Thresholds.NOTICEABLE;
                run = run != null && follows
                        ? new Blocker.Arrear(
                                new Span(run.span().start(), late.span().end()), late.what(), late.thread())
                        : late;
            }
        }
        return Optional.ofNullable(run)
                .filter(joined -> joined.span().duration() >= Thresholds.STALLED
                        && !timer.arrears().contains(joined));
    }

    private static Optional<Finding> examine(WaitGraph graph, Blocker timer, Blocker.Arrear late) {
        Model model = graph.model();
        Span span = new Span(
                Math.max(model.span().start(), late.span().start()), late.span().end());
        if (timer instanceof TracedQueue pool
                && span.perSecond(pool.series().totals(span).dequeued()) > Thresholds.STEADY_FLOW
                && pool.series().depthAt(span.end()) >= Thresholds.BACKLOG_DEPTH) {
            // Tasks pour through it and it cannot keep up: that is a backlog.
            return Optional.empty();
        }
        boolean ongoing = Holdup.isOngoing(model, late.span());
        Severity past = late.span().duration() >= Thresholds.STALLED_IF_OVER ? Severity.WARNING : Severity.INFO;
        Chain chain =
                RootSearch.from(graph, new Obstacle(timer, Purpose.ROOM), span).cut(1);
        Verdict verdict = new Verdict(model, chain, 0, ongoing ? Severity.CRITICAL : past);
        Optional<Culprit> holder = verdict.root("Its thread is held:");
        if (holder.isEmpty() && !Usage.isApplicationClass(model, late.what())) {
            return Optional.empty();
        }
        int lambda = late.what().indexOf("$$Lambda");
        Culprit culprit =
                holder.orElseGet(() -> Culprit.unknown(chain.last().releasers().threads()));
        return Optional.of(verdict.finding(
                Kind.OVERDUE,
                "Its next task, "
                        + (lambda < 0
                                ? late.what()
                                : "a lambda in " + late.what().substring(0, lambda)) + ", "
                        + (timer.arrears().contains(late)
                                ? (ongoing ? "is " : "ran ")
                                        + Figures.duration(late.span().duration()) + " late."
                                : "ran late again and again for "
                                        + Figures.duration(late.span().duration()) + "."),
                culprit,
                List.of(),
                "Nothing else runs meanwhile. Hand the work in " + culprit.shortMethod("the long task")
                        + " to an executor of its own, and keep scheduled tasks short."));
    }
}
