package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.blame.Holders;
import dev.qtrace.viewer.diagnose.blame.Verdict;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.graph.Chain;
import dev.qtrace.viewer.diagnose.graph.RootSearch;
import dev.qtrace.viewer.diagnose.graph.WaitGraph;
import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.Idleness;
import dev.qtrace.viewer.diagnose.signs.Lending;
import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.CallSite;
import dev.qtrace.viewer.model.traced.Loan;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Threads wait on a queue of resources, such as connections, because others have them all. */
public final class PoolExhausted {
    private static final int MOST_TAKERS = 6;

    private PoolExhausted() {}

    /** The finding is on the queue where threads wait, which for some pools is a hand-off inside the pool. */
    public static List<Finding> find(WaitGraph graph, TracedQueue queue) {
        Model model = graph.model();
        boolean lent = queue.loans().stream().anyMatch(loan -> !loan.returned());
        List<Span> spans = Episodes.of(
                queue, slice -> slice.meanWaiting(Reason.EMPTY) >= Thresholds.HELD_BACK || (lent && failsFast(slice)));
        if (spans.isEmpty()
                || !ResourcePools.isOne(model, queue)
                || model.allQueues().stream()
                        .anyMatch(inner -> inner.within().filter(queue::equals).isPresent()
                                && !inner.isSemaphore()
                                && inner.totals().waitNanos(Reason.EMPTY) > 0)) {
            return List.of();
        }
        return spans.stream()
                .flatMap(span -> examine(graph, queue, Episodes.reachingBack(queue, span)).stream())
                .toList();
    }

    private static Optional<Finding> examine(WaitGraph graph, TracedQueue queue, Span span) {
        Model model = graph.model();
        Finding counted = describe(model, queue, span);
        Chain chain = ChainEnds.withoutSupply(RootSearch.from(graph, graph.obstacle(queue, Reason.EMPTY), span));
        Verdict verdict = new Verdict(model, chain, 0, counted.severity());
        boolean leaks = chain.hops().size() == 1
                && chain.end() != Chain.End.BUSY
                && chain.end() != Chain.End.CYCLE
                && verdict.stillFor() >= Thresholds.NOTICEABLE;
        boolean nested = chain.hops().size() == 1 && chain.end() == Chain.End.CYCLE;
        boolean takerKnown = !counted.evidence().contains(Holders.UNKNOWN);
        if (!queue.isSemaphore()) {
            if (takerKnown && (!queue.definition().partial() || chain.end() != Chain.End.BUSY)) {
                return Optional.of(counted);
            }
            return Optional.of(
                    leaks || nested ? ofStandstill(verdict) : of(verdict).orElseGet(() -> ofUnknown(verdict)));
        }
        if (Idleness.isRefilled(
                        Usage.sites(queue, Role.PRODUCER).map(CallSite::stack),
                        verdict.hop().releasers().active())
                && Usage.travels(queue)
                && !leaks) {
            return Optional.empty();
        }
        if (leaks) {
            boolean keptByTaker =
                    takerKnown && !Usage.travels(queue) && verdict.failure().isEmpty();
            return Optional.of(keptByTaker ? counted : ofStandstill(verdict));
        }
        if (queue.series().totals(span).waitNanos(Reason.EMPTY) == 0) {
            return Optional.empty();
        }
        boolean guardsABuffer = Usage.travels(queue)
                && Usage.takes(queue).stream()
                        .flatMap(stack -> stack.innermost(frame -> !frame.isJdk()).stream())
                        .anyMatch(taker -> Purpose.gives(taker)
                                && !taker.methodName().matches("execute|submit")
                                && verdict.hop().releasers().places().stream()
                                        .anyMatch(place -> place.className().equals(taker.className())
                                                && !place.methodName().startsWith("lambda$")));
        return (guardsABuffer ? SlowConsumer.of(verdict) : of(verdict))
                .or(() -> Optional.of(
                        takerKnown && !Usage.travels(queue)
                                ? counted
                                : nested ? ofStandstill(verdict) : ofUnknown(verdict)));
    }

    private static String lacking(Verdict verdict) {
        return verdict.waited(verdict.hop().on().kind().equals("semaphore") ? "for a permit" : "for a free resource");
    }

    /** The holders are at work, but slow. */
    static Optional<Finding> of(Verdict verdict) {
        return verdict.root("They are held by")
                .map(culprit -> verdict.finding(
                        Kind.POOL_EXHAUSTED,
                        lacking(verdict),
                        culprit,
                        List.of(),
                        "They come back only as fast as " + culprit.shortMethod("")
                                + " finishes. Speed it up, or move it out from between taking and giving back."
                                + (verdict.index() == verdict.chain().hops().size() - 1
                                        ? " Otherwise raise the limit."
                                        : " A higher limit will not help.")));
    }

    /** None comes back, and no thread is on its way to give one back. */
    static Finding ofStandstill(Verdict verdict) {
        Blame blame = new Blame(verdict.model());
        List<Sighting> holders = verdict.hop().releasers().active();
        Optional<Sighting> again = blame.heaviest(holders, Sighting::stack, Sighting::weight)
                .filter(unused -> verdict.chain().end() == Chain.End.CYCLE);
        if (again.isPresent()) {
            List<TracedThread> threads = verdict.hop().releasers().threads();
            return verdict.finding(
                    Kind.POOL_EXHAUSTED,
                    lacking(verdict),
                    blame.stack(
                            ThreadNames.of(threads) + " already have one, and wait for a second in",
                            threads,
                            again.get().stack(),
                            null),
                    List.of(),
                    "Pass on the one that the caller has, or give it back before taking another.");
        }
        boolean evidence = verdict.failure().isPresent()
                || (verdict.hop().on() instanceof TracedQueue pool
                        && Usage.travels(pool)
                        && !verdict.hop().releasers().places().isEmpty());
        if (!evidence) {
            return ofUnknown(verdict);
        }
        return verdict.finding(
                Kind.POOL_EXHAUSTED,
                lacking(verdict),
                verdict.missing("They should have come back in"),
                List.of("None comes back, so they have likely leaked. " + verdict.fate()),
                "A higher limit only puts this off. Give each one back in a finally block, on every path.");
    }

    /** Nothing shows who has them. No caller is accused, unless the code shows that only one can lose any. */
    private static Finding ofUnknown(Verdict verdict) {
        Model model = verdict.model();
        Lending code = new Lending(model, verdict.hop().on());
        List<Frame> unguarded = code.unguarded();
        boolean sole = verdict.stillFor() >= Thresholds.NOTICEABLE
                && unguarded.stream().map(Frame::method).distinct().count() == 1;
        Culprit waiting = verdict.waitingCall();
        List<String> evidence = new ArrayList<>();
        if (!code.takers().isEmpty()) {
            evidence.add("The code takes them at " + listed(code.takers()) + ".");
        }
        if (!sole && !unguarded.isEmpty() && unguarded.size() < code.takers().size()) {
            evidence.add("No finally block gives back what is taken at " + listed(unguarded) + ".");
        }
        return verdict.finding(
                Kind.POOL_EXHAUSTED,
                lacking(verdict),
                sole
                        ? new Blame(model)
                                .stack(
                                        "Who took them was not seen. By the bytecode, the one taker that does not give back in a finally block is",
                                        List.of(),
                                        new CallStack(unguarded.subList(0, 1)),
                                        null)
                        : new Culprit(
                                "Who has them is not known. This call only waits:",
                                waiting.threads(),
                                waiting.frame(),
                                waiting.stack(),
                                waiting.doing()),
                evidence,
                "Look for a path that does not give one back."
                        + (model.isAttached()
                                ? " They were taken before the attach: to catch the taker next time, trace from the start with -javaagent."
                                : ""));
    }

    private static String listed(List<Frame> lines) {
        return lines.stream()
                .limit(MOST_TAKERS)
                .map(frame -> frame.shortMethod() + "(" + frame.location() + ")")
                .collect(Collectors.joining(", "));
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
        TracedQueue pool = queue.within().filter(outer -> !queue.isSemaphore()).orElse(queue);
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
