package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.blame.Consumers;
import dev.qtrace.viewer.diagnose.blame.Sizing;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.graph.RootSearch;
import dev.qtrace.viewer.diagnose.signs.Climb;
import dev.qtrace.viewer.diagnose.signs.Contents;
import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.Idleness;
import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.CallSite;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Work arrives faster than it is taken, and nobody is held back, so it waits longer and longer. */
public final class Backlog {
    private Backlog() {}

    public static List<Finding> find(Model model, TracedQueue queue) {
        if ((queue.maxDepth() >= 0 && queue.maxDepth() < Thresholds.BACKLOG_DEPTH)
                || ResourcePools.isOne(model, queue)
                || (!queue.definition().plain() && Contents.of(model, queue) == Contents.CACHED)) {
            return List.of();
        }
        if (queue.maxDepth() < 0) {
            return unmeasured(model, queue).stream().toList();
        }
        List<Climb> climbs = Climb.of(queue);
        List<Finding> findings = climbs.stream()
                .sorted(Comparator.comparingLong(Climb::height).reversed())
                .flatMap(climb -> climb
                        .steadyPart(queue.series())
                        .filter(span -> hurts(queue, span))
                        .map(span -> Map.entry(climb, span))
                        .stream())
                .limit(Thresholds.EPISODES_EXAMINED)
                .map(found -> growing(model, queue, found.getKey(), found.getValue(), climbs))
                .toList();
        if (findings.stream().anyMatch(finding -> finding.severity() != Severity.INFO)) {
            return findings;
        }
        if (queue.definition().plain()) {
            return findings;
        }
        return widening(model, queue, climbs)
                .or(() -> standing(model, queue))
                .map(List::of)
                .orElse(findings);
    }

    /** Where the depth is not known, as in a library's own queue after an attach, the counts still show it growing. */
    private static Optional<Finding> unmeasured(Model model, TracedQueue queue) {
        Span span = queue.life().last(Thresholds.STALLED_IF_OVER);
        long quarter = span.duration() / 4;
        boolean grows = span.duration() >= Thresholds.STALLED
                && IntStream.range(0, 4)
                        .mapToObj(index -> queue.series()
                                .totals(new Span(span.start() + index * quarter, span.start() + (index + 1) * quarter)))
                        .allMatch(part ->
                                part.enqueued() * Thresholds.TARGET_UTILISATION - part.dequeued() - part.removed()
                                        >= Thresholds.BACKLOG_DEPTH);
        if (!grows) {
            return Optional.empty();
        }
        Consumers consumers = new Consumers(model, queue, span);
        Totals totals = queue.series().totals(span);
        return consumers
                .top()
                .filter(top -> top.frame() != null && totals.dequeued() > 0 && !isOwnBuffer(model, queue, span))
                .map(top -> new Finding(
                        Kind.BACKLOG,
                        Severity.CRITICAL,
                        queue,
                        span,
                        Figures.rough(span.perSecond(totals.enqueued())) + " items/s came in and "
                                + Figures.rough(span.perSecond(totals.dequeued())) + " went out, for "
                                + Figures.duration(span.duration()) + ". Its depth is not known.",
                        consumers.culprit(),
                        List.of(),
                        consumers.evidence(),
                        "Speed up " + consumers.culprit().shortMethod("the consumer")
                                + ", or hold the producers back."));
    }

    /** The consumers are busy, and the elements are due and would wait a while. */
    private static boolean hurts(TracedQueue queue, Span span) {
        Span late = span.last(span.duration() / 2);
        Totals totals = queue.series().totals(late);
        boolean notDue = queue.definition().order().equals("delay") && totals.emptyPolls() > 0;
        return !Episodes.consumersIdle(totals, late) && !notDue && delay(queue, span) >= Thresholds.BACKLOG_DELAY;
    }

    /** How long the consumers would need for what is queued at the end of {@code span}. */
    private static double delay(TracedQueue queue, Span span) {
        return queue.series().depthAt(span.end()) / Sizing.served(queue, span) * Span.SECOND;
    }

    private static Finding growing(Model model, TracedQueue queue, Climb climb, Span rise, List<Climb> climbs) {
        Span span = climb.cleared() ? rise : new Span(rise.start(), queue.life().end());
        Totals totals = queue.series().totals(rise);
        String summary =
                "Depth grew from " + Figures.count(Math.round(queue.series().depthAt(rise.start() + 1))) + " to "
                        + Figures.count(climb.peak()) + " in " + Figures.duration(rise.duration());
        if (queue.definition().depthOnly()) {
            summary += ".";
        } else {
            summary += ": " + Figures.rough(rise.perSecond(totals.enqueued())) + " items/s came in and "
                    + (totals.dequeued() == 0 ? "none" : Figures.rough(rise.perSecond(totals.dequeued())))
                    + " went out."
                    + (totals.dequeued() == 0
                            ? ""
                            : " The last one faced a wait of about " + Figures.duration(delay(queue, rise)) + ".");
        }
        summary += climb.cleared() ? " Then it cleared." : "";
        if (Usage.consumers(queue).isEmpty()
                && (queue.definition().plain()
                        || (queue.uses(Role.CONSUMER).isEmpty() && !Usage.isWorkQueue(model, queue)))) {
            return unread(model, queue, span, rise, summary);
        }
        Consumers consumers = new Consumers(model, queue, rise);
        Severity severity = Severity.CRITICAL;
        if (isBetweenFlushes(model, queue, climb, rise, climbs, consumers)
                || isOwnBuffer(model, queue, rise)
                || consumers.profile().share(seen -> Idleness.listens(seen) && Usage.isLibraryLoop(model, seen.stack()))
                        >= Thresholds.STARVED
                || isOnlyStored(model, queue, rise, consumers)) {
            severity = Severity.INFO;
        } else if (climb.cleared()) {
            severity = rise.duration() >= Thresholds.BACKLOG_IF_CLEARED ? Severity.WARNING : Severity.INFO;
        }
        return new Finding(
                Kind.BACKLOG,
                severity,
                queue,
                span,
                summary,
                consumers.culprit(),
                List.of(),
                consumers.evidence(),
                Sizing.advise(
                        model,
                        queue,
                        climb.cleared() || Episodes.isOngoing(queue, rise) ? rise : span,
                        consumers,
                        OptionalDouble.of(rise.perSecond(totals.enqueued()))));
    }

    /** A consumer that empties the queue now and then, and is waiting for its next turn. */
    private static boolean isBetweenFlushes(
            Model model, TracedQueue queue, Climb climb, Span rise, List<Climb> climbs, Consumers consumers) {
        Profile profile = consumers.profile();
        boolean scheduled = profile.share(seen -> seen.reason() == Reason.DELAY) > 0
                && profile.share(seen -> seen.reason() == Reason.DELAY || seen.reason() == Reason.EMPTY)
                        >= Thresholds.STARVED;
        if (scheduled
                && queue.series()
                                .totals(rise.last(rise.duration() - Thresholds.CLOCK_SLACK))
                                .dequeued()
                        == 0) {
            return true;
        }
        boolean resting = profile.isEmpty()
                || scheduled
                || profile.share(seen -> seen.state().equals("TIMED_WAITING") && isInConsumerLoop(model, queue, seen))
                        >= Thresholds.MOSTLY;
        return resting
                && climbs.stream()
                        .anyMatch(other -> !other.equals(climb)
                                && other.cleared()
                                && other.span().duration() * Thresholds.OUT_OF_RHYTHM
                                        > climb.span().duration()
                                && other.height() * Thresholds.OUT_OF_RHYTHM > climb.height()
                                && queue.series()
                                                .totals(other.span()
                                                        .last(other.span().duration() - Thresholds.CLOCK_SLACK))
                                                .dequeued()
                                        == 0
                                && !Usage.sites(queue, Role.CONSUMER)
                                        .allMatch(site -> site.op().equals("take")
                                                || site.op().equals("runWorker")));
    }

    /** In the loop that takes, its pause or a library's loop, rather than in the work on an element. */
    private static boolean isInConsumerLoop(Model model, TracedQueue queue, Sighting seen) {
        return model.application()
                .innermost(seen.stack())
                .map(frame -> frame.methodName().matches("(?i).*(sleep|pause).*")
                        || Usage.sites(queue, Role.CONSUMER)
                                .anyMatch(site -> site.stack().isInside(frame)))
                .orElse(true);
    }

    /** A plain collection counts no removals. It holds waiting work only if a thread that takes from it is busy all along. */
    private static boolean isOnlyStored(Model model, TracedQueue queue, Span rise, Consumers consumers) {
        if (!queue.definition().plain()) {
            return false;
        }
        List<Sighting> working = consumers.profile().sightings().stream()
                .filter(seen -> seen.reason() != Reason.EMPTY && seen.reason() != Reason.DELAY)
                .filter(seen -> model.application().innermost(seen.stack()).isPresent())
                .filter(seen -> !Idleness.pausesIn(seen, frame -> isFlushLoop(queue, frame)))
                .toList();
        // A thread that keeps doing the same is sampled for only a part of the time.
        double busy = rise.share(RootSearch.weight(working));
        return busy < Thresholds.MOSTLY
                && (busy < Thresholds.HELD_BACK || consumers.profile().share(working::contains) < Thresholds.STARVED);
    }

    /** The loop of a consumer that was not seen to take while the collection grew. */
    private static boolean isFlushLoop(TracedQueue queue, Frame frame) {
        return Usage.sites(queue, Role.CONSUMER).mapToLong(CallSite::samples).sum() < Thresholds.WIDENING_BATCHES
                && (queue.code("consumer").stream()
                                .anyMatch(code -> code.frame().sameMethod(frame))
                        || Usage.sites(queue, Role.CONSUMER)
                                .anyMatch(site -> site.stack().isInside(frame)));
    }

    /** A window or a batch that is still filling: the threads that add also take, when they see fit. */
    private static boolean isOwnBuffer(Model model, TracedQueue queue, Span rise) {
        return !queue.definition().plain()
                && !Usage.isWorkQueue(model, queue)
                && queue.uses(Role.CONSUMER).stream()
                        .allMatch(link -> link.totals().enqueued()
                                >= Math.max(1, link.totals().dequeued()))
                && Usage.sites(queue, Role.CONSUMER).noneMatch(site -> site.op().startsWith("take"))
                && queue.series().share(rise, slice -> slice.totals().dequeued() > 0) < Thresholds.MOSTLY;
    }

    /** A consumer that takes all there is empties the queue each time, but if it falls behind each batch is larger. */
    private static Optional<Finding> widening(Model model, TracedQueue queue, List<Climb> climbs) {
        List<Climb> batches = Climb.widening(climbs);
        if (batches.isEmpty()) {
            return Optional.empty();
        }
        Climb last = batches.get(batches.size() - 1);
        Span span = new Span(batches.get(0).span().start(), queue.life().end());
        Consumers consumers = new Consumers(model, queue, span);
        if (span.duration() < Thresholds.SUSTAINED
                || last.span().duration() < Thresholds.BACKLOG_DELAY
                || !Episodes.isOngoing(queue, climbs.get(climbs.size() - 1).span())
                || Episodes.consumersIdle(queue.series().totals(span), span)
                || consumers.profile().share(seen -> !isInConsumerLoop(model, queue, seen)) < Thresholds.STARVED) {
            return Optional.empty();
        }
        String summary = "Its consumer takes ever larger batches, and each keeps it busy for longer: the depth reached "
                + batches.stream()
                        .skip(batches.size() - Thresholds.WIDENING_BATCHES)
                        .map(batch -> Figures.count(batch.peak()))
                        .collect(Collectors.joining(", then "))
                + ".";
        return Optional.of(new Finding(
                Kind.BACKLOG,
                Severity.CRITICAL,
                queue,
                span,
                summary,
                consumers.culprit(),
                List.of(),
                consumers.evidence(),
                "Larger batches do not make up for it. Speed up "
                        + consumers.culprit().shortMethod("the consumer") + ", or add consumers."));
    }

    private static Finding unread(Model model, TracedQueue queue, Span span, Span rise, String summary) {
        Culprit culprit = new Blame(model)
                .busiestSite(
                        "No thread has taken from it. It is filled by",
                        queue,
                        Totals::enqueued,
                        site -> site.role() == Role.PRODUCER)
                .orElseGet(() -> Culprit.unknown(List.of()));
        boolean leak = rise.duration() >= Thresholds.UNREAD_GROWTH
                && queue.maxDepth() >= Thresholds.UNREAD_DEPTH
                && Episodes.isOngoing(queue, span);
        return new Finding(
                Kind.BACKLOG,
                leak ? Severity.WARNING : Severity.INFO,
                queue,
                span,
                summary,
                culprit,
                List.of(),
                List.of(),
                "That is fine for a collection that is read later. Otherwise its consumer is missing, and it leaks memory.");
    }

    /** It has stopped growing, perhaps because clients time out, but it is long and it does not shrink. */
    private static Optional<Finding> standing(Model model, TracedQueue queue) {
        for (Span span :
                Episodes.of(queue, slice -> slice.depth() >= Thresholds.BACKLOG_DEPTH && Episodes.hasWork(slice))) {
            Span late = span.last(span.duration() / 2);
            Totals totals = queue.series().totals(late);
            if (span.duration() < Thresholds.STALLED
                    || !Episodes.isOngoing(queue, span)
                    || late.share(totals.waitNanos(Reason.FULL)) >= Thresholds.HELD_BACK
                    || totals.dequeued() == 0
                    || totals.enqueued() < totals.dequeued() * Thresholds.TARGET_UTILISATION
                    || delay(queue, late) < Thresholds.STANDING_DELAY
                    || queue.series().share(late, slice -> slice.totals().dequeued() > 0) < Thresholds.MOSTLY
                    || queue.definition().order().equals("delay")
                    // Producers that look at the depth before each insert keep a stock at its level.
                    || totals.sizeCalls() + totals.capacityChecks() >= totals.enqueued()
                    || Usage.circulates(queue)) {
                continue;
            }
            Consumers consumers = new Consumers(model, queue, span);
            String summary = "About " + Figures.count(Math.round(queue.series().meanDepth(span)))
                    + " items stayed queued for " + Figures.duration(span.duration())
                    + " while more kept coming. Each waits about " + Figures.duration(delay(queue, late)) + ".";
            return Optional.of(new Finding(
                    Kind.BACKLOG,
                    Severity.WARNING,
                    queue,
                    span,
                    summary,
                    consumers.culprit(),
                    List.of(),
                    consumers.evidence(),
                    Sizing.advise(model, queue, span, consumers, OptionalDouble.empty())));
        }
        return Optional.empty();
    }
}
