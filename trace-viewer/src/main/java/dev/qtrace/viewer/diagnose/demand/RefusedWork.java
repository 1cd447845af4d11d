package dev.qtrace.viewer.diagnose.demand;

import static dev.qtrace.viewer.diagnose.finding.Severity.CRITICAL;
import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;
import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.CLOCK_SLACK;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.EPISODE_GAP;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.FAIR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NEARLY_ALL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.facts.Count.ARRIVALS;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Count.EMPTY_POLLS;
import static dev.qtrace.viewer.facts.Count.NANOS_FOR_ELEMENT;
import static dev.qtrace.viewer.facts.Count.NANOS_IDLE;
import static dev.qtrace.viewer.facts.Count.REFUSALS;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.LOOKS;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Flow;
import dev.qtrace.viewer.facts.Flows;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Refusal;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The episodes in which a full queue or an empty pool turns work away. */
record RefusedWork(Facts facts, Needs needs, Resource resource) {
    /** A refusal may be handled in a way that cannot be seen, so a few prove nothing. */
    private static final int LIKELY_LOSSES = 10;

    /** Losing one element in a hundred is worth a warning. */
    private static final double LOSS_WARNING = 0.01;

    /** Losing one in ten is an outage. */
    private static final double LOSS_CRITICAL = 0.1;

    Stream<Episode> episodes() {
        boolean refuses = resource.flows().total(REFUSALS) > 0 && !refusesByDesign();
        return Stream.concat(missedLeases(), refuses ? refusals() : Stream.empty());
    }

    /** A pool that is polled has nothing to wait for, so its exhaustion shows as misses while all is lent. */
    private Stream<Episode> missedLeases() {
        boolean lent = resource.isQueue()
                && resource.leases().stream().anyMatch(lease -> !lease.returned())
                && needs.ofElement(resource) == Need.LEASE
                && resource.stacks(TAKES).noneMatch(facts.code()::isInLibrary);
        Predicate<Flow> still = flow -> flow.depth() == 0 && flow.get(ARRIVALS) + flow.get(COMPLETIONS) == 0;
        return Episode.runs(resource.flows(), EPISODE_GAP, still.and(flow -> lent && flow.get(EMPTY_POLLS) > 0))
                .filter(span -> span.duration() >= SUSTAINED)
                .map(span -> episode(Symptom.WAITING, Need.LEASE, span));
    }

    private Stream<Episode> refusals() {
        boolean withheld = resource.refusal() == Refusal.WITHHELD;
        Need need = resource.refusal() == Refusal.NO_PERMIT ? Need.LEASE : Need.ROOM;
        return Episode.runs(resource.flows(), SUSTAINED, flow -> flow.get(REFUSALS) > 0)
                .map(span -> episode(withheld && pausesForRoom(span) ? Symptom.WAITING : Symptom.REFUSED, need, span))
                .filter(episode -> !withheld || isShedding(episode))
                .map(episode -> episode.symptom() == Symptom.REFUSED ? episode.rated(severity(episode)) : episode);
    }

    private Episode episode(Symptom symptom, Need need, Span span) {
        return Episode.of(symptom, new Node(resource, need), span, List.of(), facts.span());
    }

    /**
     * A full cache turns away a spare object, a library that finds no thread ready has another way, and a single permit that is
     * only tried keeps a job from running twice.
     */
    private boolean refusesByDesign() {
        Refusal manner = resource.refusal();
        if (manner == Refusal.NO_PERMIT) {
            Need need = needs.ofElement(resource);
            return resource.capacity() == 1
                    || need == Need.WORK
                    || (need == Need.SIGNAL && resource.users(TAKES).size() == 1);
        }
        if (resource.is(POOL) || manner == Refusal.EVICTED) {
            return false;
        }
        Flows flows = resource.flows();
        boolean ownHandOff =
                resource.creation().caller().filter(facts.code()::owns).isPresent();
        return (resource.capacity() == 0 && !ownHandOff)
                || needs.ofElement(resource) == Need.LEASE
                || (new Lending(resource, facts.code()).circulates()
                        && flows.total(NANOS_FOR_ELEMENT) == 0
                        && flows.total(REFUSALS) <= flows.total(COMPLETIONS) + flows.total(EMPTY_POLLS));
    }

    /** Many callers ask for the size, so only a lasting and large difference behind busy consumers is taken for a loss. */
    private boolean isShedding(Episode episode) {
        return episode.severity() != INFO
                && share(episode) >= LOSS_CRITICAL
                && resource.flows().threads(NANOS_IDLE, episode.span()) < FAIR_SHARE;
    }

    /** Whether the producers are between the line that checks and the line that adds, and so still have their elements. */
    private boolean pausesForRoom(Span span) {
        List<Frame> checks = resource.calls(LOOKS)
                .flatMap(call -> call.stack().caller().stream())
                .distinct()
                .toList();
        List<Activity> all = facts.activities(resource.users(GIVES), span);
        List<Frame> adds = resource.calls(GIVES)
                .flatMap(add -> add.stack().frames().stream())
                .toList();
        Predicate<Frame> between = at -> checks.stream().anyMatch(CallStack.of(at)::hasReached)
                && adds.stream().noneMatch(CallStack.of(at)::hasReached);
        List<Activity> pauses = all.stream()
                .filter(one -> one.doing() != Doing.CPU && one.stack().has(between))
                .toList();
        return !all.isEmpty() && Activity.nanos(pauses, span) >= Activity.nanos(all, span) * MOSTLY;
    }

    private double share(Episode episode) {
        double lost = episode.sum(REFUSALS);
        return lost / Math.max(1, lost + episode.sum(resource.refusal() == Refusal.NO_PERMIT ? COMPLETIONS : ARRIVALS));
    }

    private Severity severity(Episode episode) {
        Refusal manner = resource.refusal();
        long lost = episode.sum(REFUSALS);
        double share = share(episode);
        boolean sustained = episode.severity() != INFO;
        if (manner == Refusal.CALLER_RUNS_POLICY) {
            boolean staysFull =
                    resource.flows().share(episode.span(), flow -> flow.maxDepth() >= resource.capacity() * MOSTLY)
                            >= NEARLY_ALL;
            return sustained && staysFull && share >= LOSS_CRITICAL ? WARNING : INFO;
        }
        if (resource.uses(GIVES).stream()
                .flatMap(use -> facts.exits(use.thread()).stream())
                .anyMatch(exit -> exit.isRefusal()
                        && episode.span().contains(Math.max(episode.span().start(), exit.time() - CLOCK_SLACK)))) {
            return CRITICAL;
        }
        boolean large =
                manner != Refusal.NO_PERMIT && lost >= (resource.flows().total(ARRIVALS) + lost) * LOSS_CRITICAL;
        if (!manner.isCertain() && (lost < LIKELY_LOSSES || share < LOSS_WARNING || !(sustained || large))) {
            return INFO;
        }
        return share >= LOSS_CRITICAL && episode.span().duration() >= SUSTAINED ? CRITICAL : WARNING;
    }
}
