package dev.qtrace.viewer.diagnose.demand;

import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.FAIR_SHARE;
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
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The episodes in which one call held up most of a pool's tasks, though at other times that pool's tasks are quick. A call that
 * is always slow, as an export's is, holds up the same small share of them at all times.
 */
final class SlowCalls {
    private SlowCalls() {}

    static Stream<Episode> episodes(Facts facts, Needs needs) {
        return facts.resources().stream()
                .filter(pool -> pool.is(POOL) && !pool.is(SCHEDULED))
                .flatMap(pool -> facts.activities(pool.users(TAKES), facts.span()).stream()
                        .filter(call -> call.isOwn()
                                && call.isOneCall()
                                && needs.nodeOfAny(call).need() != Need.WORK
                                && !needs.nodeOfAny(call).need().isLimit())
                        .collect(Collectors.groupingBy(
                                call -> Objects.requireNonNull(call.place()), LinkedHashMap::new, Collectors.toList()))
                        .values()
                        .stream()
                        .flatMap(calls -> of(facts, pool, calls)));
    }

    private static Stream<Episode> of(Facts facts, Resource pool, List<Activity> calls) {
        List<Span> runs = Episode.runs(calls.stream().map(Activity::span).toList(), 0);
        long others = pool.flows().total(COMPLETIONS)
                - runs.stream()
                        .mapToLong(run -> pool.flows().sum(COMPLETIONS, run))
                        .sum();
        Frame place = Objects.requireNonNull(calls.get(0).place());
        List<Activity> between = facts.activities(pool.users(TAKES), facts.span()).stream()
                .filter(sample -> place.equals(sample.place()) && !sample.isOneCall())
                .filter(sample -> runs.stream()
                        .noneMatch(run -> run.contains(sample.span().end())))
                .toList();
        // Other tasks must have gone through the same line, and quickly.
        boolean alike = !between.isEmpty()
                || pool.calls(GIVES)
                                .map(call -> Arrays.asList(call.stack(), call.element()))
                                .distinct()
                                .count()
                        == 1;
        if (!alike
                || others < 2 * STEADY_FLOW
                || Activity.nanos(between, facts.span())
                        > FAIR_SHARE * others * Activity.nanos(calls, facts.span()) / calls.size()) {
            return Stream.empty();
        }
        return runs.stream()
                .map(run -> Episode.of(
                        Symptom.SLOW_CALL,
                        new Node(pool, Need.RESULT),
                        run,
                        calls.stream()
                                .filter(call -> call.span().overlap(run) > 0)
                                .toList(),
                        facts.span()))
                .filter(episode ->
                        episode.waits().size() >= Math.max(STEADY_FLOW, episode.sum(COMPLETIONS) * FAIR_SHARE))
                .map(episode -> episode.atMost(WARNING));
    }
}
