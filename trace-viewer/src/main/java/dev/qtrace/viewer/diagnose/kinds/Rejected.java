package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.blame.Consumers;
import dev.qtrace.viewer.diagnose.blame.Sizing;
import dev.qtrace.viewer.diagnose.blame.Verdict;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.graph.Chain;
import dev.qtrace.viewer.diagnose.graph.RootSearch;
import dev.qtrace.viewer.diagnose.graph.WaitGraph;
import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.Idleness;
import dev.qtrace.viewer.diagnose.signs.Losses;
import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.CallSite;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.Ending;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Work is refused or dropped because the queue is full, or nearly so. */
public final class Rejected {
    private final Model model;
    private final TracedQueue queue;
    private final Losses losses;

    private Rejected(Model model, TracedQueue queue) {
        this.model = model;
        this.queue = queue;
        this.losses = new Losses(queue);
    }

    public static List<Finding> find(Model model, TracedQueue queue) {
        Totals totals = queue.totals();
        if (totals.failedOffers() + totals.rejected() + totals.capacityChecks() + totals.sizeCalls() == 0
                || ResourcePools.isOne(model, queue)) {
            return List.of();
        }
        return new Rejected(model, queue).find();
    }

    /** Work that is turned away for want of a permit. One permit that is only ever tried keeps a job from running twice. */
    public static List<Finding> ofPermits(WaitGraph graph, TracedQueue semaphore) {
        if (semaphore.capacity() == 1 || !ResourcePools.isOne(graph.model(), semaphore)) {
            return List.of();
        }
        Rejected rejected = new Rejected(graph.model(), semaphore);
        return rejected.episodes(slice -> slice.totals().emptyPolls() > 0).stream()
                .flatMap(span -> rejected.withoutPermit(graph, span).stream())
                .toList();
    }

    private Optional<Finding> withoutPermit(WaitGraph graph, Span span) {
        Totals totals = queue.series().totals(span);
        long lost = totals.emptyPolls();
        long offered = lost + totals.dequeued();
        Chain chain = ChainEnds.withoutSupply(RootSearch.from(graph, graph.obstacle(queue, Reason.EMPTY), span));
        Severity severity = Episodes.isSustained(queue, span) && lost >= Thresholds.LIKELY_LOSSES
                ? bySize(lost, offered)
                : Severity.INFO;
        Verdict verdict = new Verdict(model, chain, 0, severity);
        if (Usage.travels(queue)
                && Idleness.isRefilled(
                        Usage.sites(queue, Role.PRODUCER).map(CallSite::stack),
                        verdict.hop().releasers().active())) {
            return Optional.empty();
        }
        return verdict.root("The permits are held by")
                .or(() -> totals.enqueued() == 0
                        ? Optional.empty()
                        : new Blame(model)
                                .busiestSite(
                                        "Who has the permits is not known. They are refused in",
                                        queue,
                                        Totals::emptyPolls,
                                        site -> site.role() == Role.CONSUMER)
                                .filter(refused -> refused.frame() != null))
                .map(culprit -> verdict.finding(
                        Kind.REJECTED,
                        Figures.count(lost) + " of " + Figures.count(offered) + " attempts found no permit left in "
                                + Figures.duration(span.duration())
                                + ". Unless they were tried again, that work was turned away.",
                        culprit,
                        List.of(),
                        "Speed up "
                                + (chain.root().isEmpty() ? "the work that holds a permit" : culprit.shortMethod(""))
                                + ", or raise the limit if what it protects can take more."));
    }

    private List<Finding> find() {
        if (!losses.countsRejections() && Losses.evictions(queue) >= Thresholds.LIKELY_LOSSES) {
            return evicted();
        }
        if (!losses.countsRejections() && refusesByDesign()) {
            return List.of();
        }
        List<Finding> findings = new ArrayList<>();
        episodes(slice -> losses.refused(slice.totals()) > 0
                        && (losses.countsRejections() || Losses.isNearlyFull(queue, slice)))
                .forEach(span -> refused(span).ifPresent(findings::add));
        episodes(slice -> Losses.isNearlyFull(queue, slice) && losses.withheld(slice.totals()) > 0)
                .forEach(span -> withheld(span).ifPresent(findings::add));
        return findings;
    }

    /**
     * A full cache turns away a spare object, a library that finds no thread ready has another way, and a wake-up call
     * need not be queued twice.
     */
    private boolean refusesByDesign() {
        if (Usage.isDoorbell(queue)) {
            return true;
        }
        if (queue.capacity() == 0 && queue.definition().pool() == null) {
            return queue.creator().filter(model.application()::owns).isEmpty();
        }
        return Usage.circulates(queue)
                && !Usage.isWorkQueue(model, queue)
                && queue.totals().waitNanos(Reason.EMPTY) == 0;
    }

    private List<Span> episodes(Predicate<Slice> losing) {
        return Episodes.longest(Episodes.runs(queue, losing, Thresholds.SUSTAINED), 0);
    }

    private Optional<Finding> refused(Span span) {
        Totals totals = queue.series().totals(span);
        long lost = losses.refused(totals);
        long offered = totals.enqueued() + (losses.policy().endsWith("DiscardOldestPolicy") ? 0 : lost);
        String figures = Figures.count(lost) + " of " + Figures.count(Math.max(lost, offered));
        String when = " in " + Figures.duration(span.duration());
        if (!losses.countsRejections()) {
            return finding(
                    span,
                    lost,
                    offered,
                    killedAProducer(span) ? Severity.CRITICAL : likely(span, lost, offered),
                    figures + " offers failed" + when
                            + " because the queue was full, and were not tried again. That work was likely dropped.");
        }
        if (isHousekeeping(span)) {
            return Optional.empty();
        }
        if (runsInCaller(span)) {
            boolean throttled = Episodes.isSustained(queue, span)
                    && lost >= offered * Thresholds.LOSS_CRITICAL
                    && queue.series().share(span, slice -> Losses.isNearlyFull(queue, slice)) >= Thresholds.STARVED;
            return finding(
                    span,
                    lost,
                    offered,
                    throttled ? Severity.WARNING : Severity.INFO,
                    "The pool was full and turned away " + figures + " tasks" + when
                            + ". None was lost: the submitting threads ran them, and were held up for that long.");
        }
        if (queue.capacity() != 0
                && queue.series().during(span).stream().noneMatch(slice -> Losses.isNearlyFull(queue, slice))) {
            return Optional.empty();
        }
        boolean known = losses.dropsForCertain();
        Severity severity = known || killedAProducer(span) ? bySize(lost, offered) : likely(span, lost, offered);
        return finding(
                span,
                lost,
                offered,
                known && severity == Severity.INFO ? Severity.WARNING : severity,
                "The pool was full and rejected " + figures + " tasks" + when + "."
                        + switch (losses.policy()) {
                            case "AbortPolicy" -> " Each submitter got a RejectedExecutionException.";
                            case "DiscardPolicy" -> " DiscardPolicy dropped them without a word.";
                            case "DiscardOldestPolicy" ->
                                " For each, DiscardOldestPolicy dropped a queued task without a word.";
                            default -> " Its rejection handler did not queue them again, so they were likely dropped.";
                        });
    }

    /** A library made the pool for its own tasks and chose to discard the surplus, as HikariCP does to fill itself. */
    private boolean isHousekeeping(Span span) {
        return !losses.policy().equals("AbortPolicy")
                && queue.creator()
                        .filter(creator -> !model.application().owns(creator))
                        .isPresent()
                && Usage.sites(queue, Role.PRODUCER).allMatch(site -> !Usage.isApplicationClass(model, site.element()))
                && new Consumers(model, queue, span)
                        .top()
                        .map(Profile.Entry::frame)
                        .isEmpty();
    }

    private boolean runsInCaller(Span span) {
        return losses.policy().contains("CallerRuns")
                || model.profile(queue.threads(Role.PRODUCER), span, seen -> true)
                                .share(Rejected::runsRejectedTask)
                        >= Thresholds.HELD_BACK;
    }

    private static boolean runsRejectedTask(Sighting seen) {
        return seen.stack()
                .innermost(frame -> frame.isJdk() && frame.methodName().equals("reject"))
                .map(reject -> seen.stack().above(reject).stream()
                                        .filter(frame -> !frame.isJdk())
                                        .count()
                                > 1
                        && seen.queue() == null
                        && seen.doing() != Doing.CPU)
                .orElse(false);
    }

    private boolean killedAProducer(Span span) {
        return queue.threads(Role.PRODUCER).stream()
                .flatMap(thread -> Stream.concat(thread.death().stream(), thread.taskFailures().stream()))
                .anyMatch(ending -> isRefusal(ending)
                        && ending.time() >= span.start()
                        && ending.time() <= span.end() + Thresholds.CLOCK_SLACK);
    }

    /** Whether the exception is the one that a full queue or pool throws. */
    static boolean isRefusal(Ending ending) {
        String exception = Objects.toString(ending.exception(), "");
        return exception.contains("RejectedExecutionException")
                || exception.matches("java.lang.IllegalStateException: (Queue|Deque) full");
    }

    private Optional<Finding> withheld(Span span) {
        Totals totals = queue.series().totals(span);
        long lost = losses.withheld(totals);
        long offered = lost + totals.enqueued();
        if (!Episodes.isSustained(queue, span)
                || lost < offered * Thresholds.LOSS_CRITICAL
                || Episodes.consumersIdle(totals, span)
                || queue.uses(Role.CONSUMER).stream().allMatch(link -> link.is(Role.PRODUCER))) {
            return Optional.empty();
        }
        if (model.profile(queue.threads(Role.PRODUCER), span, seen -> true).share(this::pausesForRoom)
                >= Thresholds.MOSTLY) {
            return Optional.of(SlowConsumer.throttled(model, queue, span));
        }
        return finding(
                span,
                lost,
                offered,
                likely(span, lost, offered),
                "With about " + Figures.count(Math.round(queue.series().meanDepth(span)))
                        + " items queued, producers checked for room "
                        + Figures.count(offered, "time") + " in " + Figures.duration(span.duration())
                        + " and added only "
                        + Figures.count(totals.enqueued()) + ". The other " + Figures.count(lost)
                        + " were likely dropped.");
    }

    /** The producer is between the line that checks and the line that adds, so it still has its element. */
    private boolean pausesForRoom(Sighting seen) {
        QueueUse link = queue.use(seen.thread());
        if (link == null) {
            return false;
        }
        Optional<Frame> check =
                link.lastSite(Role.OBSERVER).flatMap(site -> site.stack().innermost(frame -> !frame.isJdk()));
        Optional<Frame> pause = check.flatMap(checker -> seen.stack().innermost(checker::sameMethod));
        if (pause.isEmpty()
                || seen.doing() == Doing.CPU
                || pause.get().line() < check.orElseThrow().line()) {
            return false;
        }
        return link.sites(Role.PRODUCER).stream()
                .flatMap(site -> site.stack().innermost(pause.get()::sameMethod).stream())
                .allMatch(add -> pause.get().line() < add.line());
    }

    private List<Finding> evicted() {
        long lost = Losses.evictions(queue);
        long offered = queue.totals().enqueued();
        return episodes(slice ->
                        Losses.isNearlyFull(queue, slice) && slice.totals().enqueued() > 0)
                .stream()
                .limit(1)
                .flatMap(span -> finding(
                        span,
                        lost,
                        offered,
                        likely(span, lost, offered),
                        "Producers took " + Figures.count(lost) + " of " + Figures.count(offered)
                                + " items out of the full queue again, likely to drop them and make room.")
                        .stream())
                .toList();
    }

    /** For losses that the trace cannot prove: they must last, or be a large part of all the work. */
    private Severity likely(Span span, long lost, long offered) {
        boolean large = lost >= (queue.totals().enqueued() + lost) * Thresholds.LOSS_CRITICAL;
        return lost >= Thresholds.LIKELY_LOSSES && (large || Episodes.isSustained(queue, span))
                ? bySize(lost, offered)
                : Severity.INFO;
    }

    private static Severity bySize(long lost, long offered) {
        if (lost >= offered * Thresholds.LOSS_CRITICAL) {
            return Severity.CRITICAL;
        }
        return lost >= offered * Thresholds.LOSS_WARNING ? Severity.WARNING : Severity.INFO;
    }

    private Optional<Finding> finding(Span span, long lost, long offered, Severity severity, String summary) {
        if (lost == 0) {
            return Optional.empty();
        }
        Consumers consumers = new Consumers(model, queue, span);
        boolean burst = span.duration() < Thresholds.SUSTAINED;
        return Optional.of(new Finding(
                Kind.REJECTED,
                burst && severity == Severity.CRITICAL && !killedAProducer(span) ? Severity.WARNING : severity,
                queue,
                span,
                summary,
                consumers.culprit(),
                SlowConsumer.heldBack(queue, span),
                consumers.evidence(),
                burst
                        ? "It was a burst: room for " + Figures.count(lost)
                                + " more would have absorbed it. Or make the producers wait for room."
                        : Sizing.advise(model, queue, span, consumers, OptionalDouble.of(span.perSecond(offered)))));
    }
}
