package dev.qtrace.viewer.diagnose.demand;

import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;
import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.BACKLOG_DEPTH;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STANDSTILL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STEADY_FLOW;
import static dev.qtrace.viewer.facts.Count.NANOS_IDLE;
import static dev.qtrace.viewer.facts.Resource.Trait.DEPTH_ONLY;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Span;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The episodes in which no worker of a framework comes back to its idle point. No queue of theirs is in sight, so it is not known
 * how much work waits for them. Workers are of one pool if their names differ only by a number.
 */
record BusyWorkers(Facts facts, Needs needs) {
    Stream<Episode> episodes() {
        List<JvmThread> alive = facts.threads().stream()
                .filter(thread -> facts.isAlive(thread, facts.end()))
                .toList();
        return Group.by(alive, thread -> ThreadNames.poolOf(thread.name())).stream()
                .flatMap(pool -> of(pool).stream());
    }

    private Optional<Episode> of(List<JvmThread> workers) {
        String name = ThreadNames.poolOf(workers.get(0).name());
        long since = workers.stream().mapToLong(this::busySince).max().orElseThrow();
        Span span = new Span(since, facts.end());
        List<Resource> inputs = workers.stream()
                .flatMap(worker -> facts.links(worker, TAKES))
                .filter(link -> isInSight(link, span))
                .map(Facts.Link::resource)
                .toList();
        List<Activity> work = facts.activities(workers, span);
        boolean idled = inputs.stream().anyMatch(input -> input.flows().sum(NANOS_IDLE, span.laterHalf()) > 0);
        boolean seen = work.size() >= STEADY_FLOW || work.stream().anyMatch(Activity::isOneCall);
        if (span.duration() < STANDSTILL || idled || (!seen && facts.source().isTimed())) {
            return Optional.empty();
        }
        // One busy thread, or a few that compute, may well be a batch job. Several that stand still are a pool that has
        // run out.
        Predicate<Activity> stands =
                one -> one.isCalledByFramework(facts.code()) && (one.doing() != Doing.CPU || one.cpu() < MOSTLY);
        boolean usedUp = workers.size() > 1 && inputs.isEmpty() && work.stream().allMatch(stands);
        Node pool = new Node(Resource.unnamed(POOL, name, name), workers.size() > 1 ? Need.LEASE : Need.ROOM);
        return Optional.of(new Episode(Symptom.NEVER_IDLE, pool, span, work, true, usedUp ? WARNING : INFO));
    }

    /** When the thread was first seen in the run of tasks that lasts to the end. The end itself, if it has no task in hand. */
    private long busySince(JvmThread thread) {
        long since = facts.end();
        List<Activity> all = facts.activities(thread);
        for (int index = all.size() - 1;
                index >= 0 && isAtWork(all.get(index)) && facts.position(thread).isPresent();
                index--) {
            since = Math.max(facts.span().start(), all.get(index).span().start());
        }
        return since;
    }

    /**
     * Whether the thread has work in hand, and waits for no other thread. It has if a framework has called the application. In a loop of the
     * application's own, with no queue to show what it completes, it has if it computes, calls a library, or sleeps short of the loop's pause.
     */
    private boolean isAtWork(Activity activity) {
        OwnCode code = facts.code();
        boolean busy = activity.isOwn() && activity.waitsFor() == null && !needs.isIdle(activity);
        if (!busy || activity.isCalledByFramework(code) || !facts.source().isTimed()) {
            return busy && activity.isCalledByFramework(code);
        }
        boolean counted = Stream.of(GIVES, TAKES)
                .flatMap(side -> facts.links(activity.thread(), side))
                .anyMatch(link -> link.use().span().end() > facts.end() - STANDSTILL
                        && !code.isInLibrary(link.use().lastStack()));
        Predicate<Activity> isItsPause = pause -> pause.doing() == Doing.SLEEP
                && pause.span().end() < activity.span().start()
                && activity.stack().isDeeperThan(pause.stack())
                && activity.stack().precedes(pause.stack());
        return !counted
                && (activity.doing() == Doing.SLEEP
                        ? facts.activities(activity.thread()).stream().anyMatch(isItsPause)
                        : (activity.doing() == Doing.CPU && activity.cpu() != 0)
                                || (code.isInLibrary(activity.stack()) && !activity.isOneCall()));
    }

    private static boolean isInSight(Facts.Link link, Span span) {
        long depth = link.resource().flows().maxDepth(span);
        boolean took = link.use().count() > 0
                && link.use().span().end() > span.laterHalf().start();
        return link.resource().is(DEPTH_ONLY) ? depth >= BACKLOG_DEPTH : depth > 0 || (depth == 0 && took);
    }
}
