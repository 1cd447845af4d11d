package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.blame.Holders;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Loan;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayList;
import java.util.List;

/** Threads wait on a queue of resources, such as connections, because others have them all. */
public final class PoolExhausted {
    private PoolExhausted() {}

    /** The finding is on the queue where threads wait, which for some pools is a hand-off inside the pool. */
    public static List<Finding> find(Model model, TracedQueue queue) {
        boolean lent = queue.loans().stream().anyMatch(loan -> !loan.returned());
        List<Span> spans = Episodes.of(
                queue, slice -> slice.meanWaiting(Reason.EMPTY) >= Thresholds.HELD_BACK || (lent && failsFast(slice)));
        if (spans.isEmpty()
                || !ResourcePools.isOne(model, queue)
                || model.allQueues().stream()
                        .anyMatch(inner -> inner.within().filter(queue::equals).isPresent()
                                && inner.totals().waitNanos(Reason.EMPTY) > 0)) {
            return List.of();
        }
        return spans.stream().map(span -> describe(model, queue, span)).toList();
    }

    private static boolean failsFast(Slice slice) {
        return slice.depth() == 0
                && slice.totals().emptyPolls() > 0
                && slice.totals().enqueued() + slice.totals().dequeued() == 0;
    }

    private static Finding describe(Model model, TracedQueue queue, Span span) {
        Totals totals = queue.series().totals(span);
        List<Waiting> waits = queue.waits(Reason.EMPTY, span);
        List<TracedThread> waiting =
                waits.stream().map(Waiting::thread).distinct().toList();
        long waited = totals.waitNanos(Reason.EMPTY);
        long meanWait = waited
                / Math.max(
                        1,
                        totals.waits(Reason.EMPTY)
                                + waits.stream().filter(Waiting::open).count());
        String summary = waited == 0
                ? Figures.count(totals.emptyPolls(), "attempt") + " to take a resource failed in "
                        + Figures.duration(span.duration()) + "."
                : (waiting.isEmpty() ? "Threads" : ThreadNames.of(waiting)) + " found no free resource for "
                        + Figures.duration(span.duration()) + ", and waited " + Figures.duration(meanWait)
                        + " on average.";
        TracedQueue pool = queue.within().orElse(queue);
        List<Loan> loans = pool.loans().stream()
                .filter(loan -> loan.span().overlap(span) > 0)
                .toList();
        Holders holders = new Holders(model, pool, span, loans);
        Culprit culprit = holders.culprit().orElseGet(() -> new Blame(model).waits(waits));
        List<String> evidence = new ArrayList<>(holders.evidence(culprit));
        Frame borrower = new Blame(model)
                .heaviest(waits, Waiting::stack, wait -> wait.span().duration())
                .flatMap(wait -> holders.taker(wait.stack()))
                .orElse(null);
        if (borrower != null && !borrower.equals(culprit.frame())) {
            evidence.add("The waits are at " + borrower + ".");
        }
        Severity severity =
                waited == 0 || meanWait >= Thresholds.RESOURCE_WAIT ? Episodes.severity(queue, span) : Severity.INFO;
        return new Finding(
                Kind.POOL_EXHAUSTED,
                severity,
                queue,
                span,
                summary,
                culprit,
                waiting,
                evidence,
                holders.advice(culprit));
    }
}
