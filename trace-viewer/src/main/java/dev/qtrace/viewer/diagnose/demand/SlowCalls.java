package dev.qtrace.viewer.diagnose.demand;

import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.FAIR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STEADY_FLOW;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Resource.Trait.SCHEDULED;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.TaskRun;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The episodes in which one call held up many of a pool's tasks, though at other times that pool's tasks are quick. A call that
 * is always slow, as an export's is, holds up the same small share of them at all times.
 */
public record SlowCalls(Facts facts, Needs needs, Resource pool) {
    private static final long SLOW = 250 * Span.MILLISECOND;
    private static final long QUICK = SLOW / 5;

    static Stream<Episode> episodes(Facts facts, Needs needs) {
        return facts.resources().stream()
                .filter(pool -> pool.is(POOL) && !pool.is(SCHEDULED))
                .flatMap(pool -> new SlowCalls(facts, needs, pool).episodes());
    }

    public static Stream<TaskRun> slowTasks(Resource pool, Span span) {
        return pool.tasks().stream()
                .filter(task -> task.span().duration() >= SLOW && task.span().overlap(span) > 0);
    }

    private Stream<Episode> episodes() {
        List<Span> runs =
                Episode.runs(slowTasks(pool, facts.span()).map(TaskRun::span).toList(), 0);
        List<Span> others = pool.tasks().stream()
                .map(TaskRun::span)
                .filter(task -> isOutside(runs, task))
                .toList();
        long quick = others.stream().filter(task -> task.duration() < QUICK).count();
        return quick < Math.max(2 * STEADY_FLOW, others.size() * MOSTLY)
                ? Stream.empty()
                : runs.stream().flatMap(run -> in(run, runs));
    }

    private Stream<Episode> in(Span run, List<Span> runs) {
        LongSummaryStatistics starts =
                slowTasks(pool, run).mapToLong(task -> task.span().start()).summaryStatistics();
        long begun = pool.flows().sum(COMPLETIONS, new Span(starts.getMin(), starts.getMax()));
        if (starts.getCount() < Math.max(STEADY_FLOW, begun * FAIR_SHARE)) {
            return Stream.empty();
        }
        List<Activity> seen = slowTasks(pool, run)
                .flatMap(task -> facts.activities(task.thread(), task.span()).stream())
                .filter(activity -> !needs.isIdle(activity))
                .distinct()
                .toList();
        Optional<Frame> place = Activity.longest(
                        seen.stream().filter(Activity::isOwn).toList())
                .filter(call -> call.doing() != Doing.CPU
                        && !needs.nodeOfAny(call).need().isLimit())
                .map(Activity::place);
        Predicate<Activity> there = call -> place.isPresent() && place.get().equals(call.place());
        List<Activity> calls = seen.stream().filter(there).toList();
        // Other tasks must have gone through the same line.
        Stream<Object> kinds = pool.calls(GIVES).map(call -> Arrays.asList(call.stack(), call.element()));
        boolean alike = kinds.distinct().count() == 1
                || facts.activities(pool.users(TAKES), facts.span()).stream()
                        .anyMatch(call -> there.test(call) && !call.isOneCall() && isOutside(runs, call.span()));
        Episode episode = Episode.of(Symptom.SLOW_CALL, new Node(pool, Need.RESULT), run, calls, facts.span());
        // Once the pool has warmed up, a second of that is no burst, and stays an alarm when it has passed.
        boolean warm = pool.flows().sum(COMPLETIONS, new Span(facts.span().start(), run.start())) >= 2 * STEADY_FLOW;
        boolean mostly = Activity.nanos(calls, run) > Activity.nanos(seen, run) * MOSTLY;
        return alike && mostly
                ? Stream.of((warm ? Demand.longEnough(episode) : episode).atMost(WARNING))
                : Stream.empty();
    }

    private static boolean isOutside(List<Span> runs, Span span) {
        return runs.stream().noneMatch(run -> run.contains(span.end()));
    }
}
