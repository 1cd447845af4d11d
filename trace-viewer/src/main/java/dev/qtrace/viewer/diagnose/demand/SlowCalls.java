package dev.qtrace.viewer.diagnose.demand;

import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;
import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.FAIR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STEADY_FLOW;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Resource.Type.PEER;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.TaskRun;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The episodes in which one call held up several threads at once, though at other times they pass that line quickly. A call that is always slow, as an
 * export's is, gives none.
 *
 * @param calls the slow ones at one line
 * @param runs the stretches in which there was one
 * @param turns the threads' pool, or else one from which they borrow each time round; null if nothing is counted
 */
record SlowCalls(
        Facts facts,
        List<Activity> calls,
        List<Span> runs,
        @Nullable Resource turns) {
    private static final long SLOW = 250 * Span.MILLISECOND;
    private static final long QUICK = SLOW / 5;
    /** Fewer slow calls than this may come together by chance. */
    private static final int TOGETHER = 4;

    static Stream<Episode> episodes(Facts facts, Needs needs) {
        List<Activity> slow = facts.activities(facts.threads(), facts.span()).stream()
                .filter(call -> call.isOneCallOf(SLOW) && call.isOwn() && call.doing() != Doing.CPU)
                // A long wait for another thread that has not ended may be stuck, which is for liveness to say.
                .filter(call -> call.waitsFor() == null
                        || call.span().end() < facts.span().end()
                        || !call.isOneCallOf(SUSTAINED))
                .filter(call -> call.doing() == Doing.SLEEP
                        ? call.isInTask(facts.code())
                        : !needs.nodeOfAny(call).need().isLimit() && !needs.isIdle(call))
                .toList();
        return Group.by(slow, call -> Objects.requireNonNull(call.place())).stream()
                .filter(calls -> calls.size() >= TOGETHER)
                .map(calls -> new SlowCalls(
                        facts,
                        calls,
                        Episode.runs(calls.stream().map(Activity::span).toList(), 0),
                        turns(facts, calls.get(0))))
                .filter(SlowCalls::isUsuallyQuick)
                .flatMap(line -> line.runs.stream().flatMap(line::in));
    }

    private static @Nullable Resource turns(Facts facts, Activity call) {
        return facts.poolOf(call.thread())
                .or(() -> facts.links(call.thread(), TAKES)
                        .filter(link -> !link.resource().leases().isEmpty())
                        .max(Comparator.comparingLong(link -> link.use().count()))
                        .map(Facts.Link::resource))
                .orElse(null);
    }

    private boolean isUsuallyQuick() {
        Frame line = Objects.requireNonNull(calls.get(0).place());
        List<Activity> otherwise =
                facts.activities(turns == null ? Activity.threads(calls) : turns.users(TAKES), facts.span()).stream()
                        .filter(activity -> !activity.isOneCall() || !line.equals(activity.place()))
                        .toList();
        List<Activity> there = otherwise.stream()
                .filter(activity -> line.equals(activity.place()))
                .toList();
        List<TaskRun> tasks = turns == null
                ? List.of()
                : turns.tasks().stream()
                        .filter(task -> isOutsideRuns(task.span()))
                        .toList();
        boolean quick = tasks.isEmpty()
                ? Activity.nanos(there, facts.span()) < Activity.nanos(otherwise, facts.span()) * FAIR_SHARE
                : tasks.stream().filter(task -> task.span().duration() < QUICK).count()
                        >= Math.max(2 * STEADY_FLOW, tasks.size() * MOSTLY);
        // Those turns must have led through the same line.
        boolean counted = turns != null
                && turns.flows().total(COMPLETIONS) >= calls.size() + 2 * STEADY_FLOW
                && (turns.is(POOL)
                        ? turns.calls(GIVES)
                                        .map(call -> Arrays.asList(call.stack(), call.element()))
                                        .distinct()
                                        .count()
                                == 1
                        : turns.calls(TAKES)
                                        .filter(take -> take.stack().isInside(line))
                                        .mapToLong(Use.Call::samples)
                                        .sum()
                                > calls.size());
        // One call may be woken a few times, but not this often.
        Resource awaited = calls.get(0).resource();
        long wakes = awaited == null ? 0 : awaited.flows().total(COMPLETIONS);
        boolean woken =
                wakes > (long) STEADY_FLOW * calls.size() && Activity.nanos(there, facts.span()) < wakes * QUICK;
        return woken || (quick && (counted || there.stream().anyMatch(this::isBrief)));
    }

    /** Whether the thread was seen elsewhere shortly before the sample, and shortly after. */
    private boolean isBrief(Activity sample) {
        Span around = new Span(sample.span().start() - 1, sample.span().end() + 1);
        List<Activity> three = facts.activities(sample.thread(), around);
        return sample.span().duration() < SLOW / 2
                && three.stream()
                                .filter(other -> !Objects.equals(other.place(), sample.place()))
                                .count()
                        == 2;
    }

    private Stream<Episode> in(Span run) {
        List<Activity> together =
                calls.stream().filter(call -> call.span().overlap(run) > 0).toList();
        LongSummaryStatistics starts =
                together.stream().mapToLong(call -> call.span().start()).summaryStatistics();
        Resource subject = turns != null && turns.is(POOL)
                ? turns
                : Resource.unnamed(
                        PEER, "a call", facts.code().method(calls.get(0).stack()));
        long begun = subject.flows().sum(COMPLETIONS, new Span(starts.getMin(), starts.getMax()));
        if (subject.is(POOL) && together.size() < Math.max(TOGETHER, begun * FAIR_SHARE)) {
            return Stream.empty();
        }
        Episode episode = Episode.of(Symptom.SLOW_CALL, new Node(subject, Need.RESULT), run, together, facts.span());
        // Once the threads have warmed up, a second of that is no burst, and stays an alarm when it has passed.
        boolean warm = subject.flows().sum(COMPLETIONS, new Span(facts.span().start(), run.start())) >= 2 * STEADY_FLOW;
        return Stream.of(
                (warm ? Demand.longEnough(episode) : episode).atMost(together.size() < TOGETHER ? INFO : WARNING));
    }

    private boolean isOutsideRuns(Span span) {
        int next = Span.firstEndingAfter(runs, Span::end, span.start());
        return next == runs.size() || runs.get(next).start() >= span.end();
    }
}
