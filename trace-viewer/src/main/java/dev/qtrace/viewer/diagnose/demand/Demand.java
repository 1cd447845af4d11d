package dev.qtrace.viewer.diagnose.demand;

import static dev.qtrace.viewer.diagnose.finding.Severity.CRITICAL;
import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.BACKLOG_DEPTH;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.CLOCK_SLACK;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.EPISODE_GAP;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.FAIR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MINOR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NOTICEABLE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STANDSTILL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STEADY_FLOW;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.facts.Activity.Extent.EARLIER_CALL;
import static dev.qtrace.viewer.facts.Count.ARRIVALS;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Count.EMPTY_POLLS;
import static dev.qtrace.viewer.facts.Count.NANOS_FOR_ELEMENT;
import static dev.qtrace.viewer.facts.Count.NANOS_IDLE;
import static dev.qtrace.viewer.facts.Resource.Trait.REORDERS;
import static dev.qtrace.viewer.facts.Resource.Trait.SCHEDULED;
import static dev.qtrace.viewer.facts.Resource.Trait.UNCOUNTED;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Resource.Type.TIMER;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Exit;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Flows;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Overdue;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Pass 1. Finds the work that is owed, and cuts time into episodes. It asks nothing about causes. */
public final class Demand {

    private Demand() {}

    public static List<Episode> of(Facts facts, Needs needs) {
        Map<Node, List<Activity>> waits = new LinkedHashMap<>();
        for (Resource resource : facts.resources()) {
            if (resource.hasSides()) {
                waits.put(new Node(resource, Need.ROOM), new ArrayList<>());
                waits.put(new Node(resource, Need.LOCK), new ArrayList<>());
                if (resource.flows().total(NANOS_FOR_ELEMENT) > 0 && needs.ofElement(resource) == Need.LEASE) {
                    waits.put(new Node(resource, Need.LEASE), new ArrayList<>());
                }
            }
        }
        for (Activity wait : facts.activities(facts.threads(), facts.span())) {
            Node node = needs.node(wait);
            if (node != null && holdsUp(wait, node.need())) {
                waits.computeIfAbsent(node, unused -> new ArrayList<>()).add(wait);
            }
        }
        Stream.Builder<Stream<Episode>> episodes = Stream.builder();
        waits.forEach((node, all) -> episodes.add(new HeldUpThreads(facts, node, all).episodes()));
        for (Resource resource : facts.resources()) {
            episodes.add(overdue(facts, needs, resource));
            if (resource.hasSides() && !resource.is(UNCOUNTED)) {
                episodes.add(new RefusedWork(facts, needs, resource).episodes());
                episodes.add(new QueuedWork(facts, needs, resource).episodes());
            }
        }
        episodes.add(pauses(facts)).add(cancelledTimers(facts)).add(SlowCalls.episodes(facts, needs));

        episodes.add(new BusyWorkers(facts, needs).episodes()).add(longWaits(facts, needs).stream());
        return episodes.build().flatMap(some -> some).toList();
    }

    private static boolean holdsUp(Activity wait, Need need) {
        boolean other = need == Need.SIGNAL || (need == Need.RESULT && wait.isOneCallOf(NOTICEABLE));
        return need.isLimit() || (other && !wait.isOfMain());
    }

    /** A timer's task that is due, or an element that a queue keeps passing over while others come and go. */
    private static Stream<Episode> overdue(Facts facts, Needs needs, Resource resource) {
        Flows flows = resource.flows();
        boolean timer = resource.is(TIMER) || resource.is(SCHEDULED);
        // A library's stack of spare objects has an old one at its bottom too, but nobody ever waits there for work.
        boolean starves = resource.is(REORDERS)
                && needs.ofElement(resource) == Need.WORK
                && (resource.is(POOL)
                        || flows.total(NANOS_IDLE) > 0
                        || resource.stacks(TAKES).anyMatch(Predicate.not(facts.code()::isInLibrary)));
        return resource.overdue().stream()
                .filter(late -> timer != late.what().isEmpty())
                .map(Overdue::span)
                .filter(span -> timer
                        ? span.duration() >= NOTICEABLE
                        : starves
                                && span.duration() >= STANDSTILL
                                && flows.threads(NANOS_IDLE, span) < FAIR_SHARE
                                && flows.share(span, flow -> flow.get(COMPLETIONS) > 0) >= MOSTLY
                                && flows.sum(COMPLETIONS, span) > flows.maxDepth(span) * 2)
                .map(span -> longEnough(
                        Episode.of(Symptom.OVERDUE, new Node(resource, Need.ROOM), span, List.of(), facts.span())));
    }

    /** A periodic task that threw is never run again, and nothing tells the application so. */
    private static Stream<Episode> cancelledTimers(Facts facts) {
        List<Episode> episodes = new ArrayList<>();
        for (Exit exit : facts.exits()) {
            if (exit.thread() != null && exit.endedAPeriodicTask() && exit.passed(facts.code()::owns)) {
                facts.poolOf(exit.thread())
                        .ifPresent(pool -> episodes.add(dry(pool, new Span(exit.time(), facts.end()))));
            }
        }
        return episodes.stream();
    }

    private static Episode dry(Resource queue, Span span) {
        return new Episode(Symptom.LONG_WAIT, new Node(queue, Need.WORK), span, List.of(), true, CRITICAL);
    }

    /** The stretches in which the collector held every thread for most of the time. */
    private static Stream<Episode> pauses(Facts facts) {
        Resource collector = facts.source().collector();
        // Short pauses matter only if together they take much of the time.
        long felt = facts.span().share(facts.source().paused(facts.span())) >= 2 * MINOR_SHARE
                ? NOTICEABLE / 8
                : NOTICEABLE / 2;
        return Episode.runs(collector.overdue().stream().map(Overdue::span).toList(), CLOCK_SLACK).stream()
                .filter(span ->
                        span.duration() >= felt && span.share(facts.source().paused(span)) >= MOSTLY)
                .map(span -> longEnough(
                        Episode.of(Symptom.WAITING, new Node(collector, Need.RUN), span, List.of(), facts.span())));
    }

    /** No timer is a second late, and no JVM stopped for a second, for the sake of a burst. */
    static Episode longEnough(Episode episode) {
        return episode.span().duration() >= SUSTAINED && !episode.ongoing() ? episode.rated(WARNING) : episode;
    }

    /** The threads that stand still when the facts end, grouped by where they stand. */
    private static List<Episode> longWaits(Facts facts, Needs needs) {
        long end = facts.end();
        List<Activity> standing = facts.positions()
                .filter(at -> at.span().duration() >= SUSTAINED - CLOCK_SLACK || at.extent() == EARLIER_CALL)
                .filter(at -> at.waitsFor() != null
                        || at.isInIo()
                        || (at.isOneCall() ? at.doing() != Doing.CPU : goesRound(facts, at)))
                .toList();
        List<Episode> episodes = new ArrayList<>();
        for (List<Activity> waits :
                Group.by(standing, at -> List.of(needs.nodeOfAny(at), at.stack().outsideJdk()))) {
            Span span = waits.stream().map(Activity::span).reduce(new Span(end, end), Span::union);
            episodes.add(new Episode(Symptom.LONG_WAIT, needs.nodeOfAny(waits.get(0)), span, waits, true, CRITICAL));
        }
        // A consumer that polls stands in no call, but waits all the same.
        Span lastSecond = facts.span().last(SUSTAINED);
        Set<Resource> awaited = episodes.stream().map(Episode::resource).collect(Collectors.toSet());
        for (Resource queue : facts.resources()) {
            Flows flows = queue.flows();
            Span dry = new Span(flows.lastTime(ARRIVALS, facts.span()), end);
            if (!awaited.contains(queue)
                    && dry.duration() >= SUSTAINED
                    && flows.sum(EMPTY_POLLS, lastSecond) > 1
                    && needs.ofElement(queue) == Need.WORK) {
                episodes.add(dry(queue, dry));
            }
        }
        return episodes;
    }

    /**
     * Whether a thread that keeps running or waking has completed nothing in that place. Its own loop may have nothing to
     * complete, but a task among many that ended does, and so does a call in which a library sleeps.
     */
    private static boolean goesRound(Facts facts, Activity position) {
        boolean completes =
                facts.hasMovedWork(position.thread(), position.span().start() + EPISODE_GAP);
        Resource pool = facts.poolOf(position.thread()).orElse(null);
        List<Use> workers = pool == null ? List.of() : pool.uses(TAKES);
        long lately = facts.span().laterHalf().start();
        boolean grows =
                workers.stream().filter(use -> use.span().start() >= lately).count() >= BACKLOG_DEPTH;
        boolean task = grows || (pool != null && pool.flows().total(COMPLETIONS) > workers.size() + STEADY_FLOW);
        return position.span().duration() >= STANDSTILL
                && !completes
                && (task || (position.doing() == Doing.SLEEP && facts.code().isInLibrary(position.stack())));
    }
}
