package dev.qtrace.viewer.diagnose.demand;

import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;
import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.FAIR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MINOR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NOTICEABLE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STANDSTILL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STEADY_FLOW;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Resource.Trait.FOLDED;
import static dev.qtrace.viewer.facts.Resource.Type.CONDITION;
import static dev.qtrace.viewer.facts.Resource.Type.PEER;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.TaskRun;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The slow calls at one line. They are a slowdown if threads pass that line quickly at other times. Where that was not seen, the
 * call may always be slow, as an export's is, or have been quick before the facts begin.
 *
 * @param pool the one whose workers make them; null for other threads
 */
record SlowCalls(
        Facts facts,
        Frame line,
        List<Activity> calls,
        @Nullable Resource pool) {
    private static final long SLOW = 250 * Span.MILLISECOND;
    private static final long QUICK = SLOW / 5;

    /** Fewer slow calls than this may come together by chance. */
    private static final int TOGETHER = 4;

    static Stream<Episode> episodes(Facts facts, Needs needs) {
        Stream<Activity> waits =
                facts.during(facts.span()).filter(call -> call.isOneCallOf(SLOW) && call.doing() != Doing.CPU);
        List<Activity> slow = Stream.concat(waits, computations(facts))
                .filter(Activity::isOwn)
                // A long wait for another thread that has not ended may be stuck, which is for liveness to say.
                .filter(call ->
                        call.waitsFor() == null || call.span().end() < facts.end() || !call.isOneCallOf(SUSTAINED))
                .filter(call -> !call.pollsAFlag())
                .filter(call -> call.doing() == Doing.SLEEP
                        ? call.isInTask(facts.code())
                        : !needs.nodeOfAny(call).need().isLimit() && !needs.isIdle(call))
                .toList();
        List<SlowCalls> lines = Group.by(slow, call -> route(facts, call.stack())).stream()
                .filter(calls -> calls.size() >= TOGETHER || calls.stream().anyMatch(call -> isHung(facts, call)))
                .map(calls -> of(facts, calls))
                .toList();
        return lines.stream().flatMap(line -> line.episodes(lines));
    }

    /** One helper may make a quick call for one caller and a slow one for another, so a line is known by all the application's frames. */
    private static List<Frame> route(Facts facts, CallStack stack) {
        return stack.frames().stream().filter(facts.code()::owns).toList();
    }

    private boolean isHere(CallStack stack) {
        return facts.code().isAt(stack, line)
                && route(facts, stack).equals(route(facts, calls.get(0).stack()));
    }

    /** Whether a task has stood in I/O to the end, for longer than chance explains. */
    private static boolean isHung(Facts facts, Activity call) {
        return call.isInIo()
                && call.isInTask(facts.code())
                && call.isOneCallOf(STANDSTILL)
                && call.span().end() >= facts.end();
    }

    /** The slow tasks that mostly computed, each as one call at the line where it was seen most. */
    private static Stream<Activity> computations(Facts facts) {
        Stream<TaskRun> tasks = facts.resources(POOL).flatMap(pool -> pool.tasks().stream());
        return tasks.filter(task -> task.span().duration() >= SLOW).flatMap(task -> {
            Span span = task.span();
            List<Activity> all = facts.activities(task.thread(), span);
            long seen = Activity.nanos(all, span);
            return Group.of(
                            all,
                            one -> Arrays.asList(one.doing(), one.place()),
                            one -> one.span().overlap(span))
                    .stream()
                    .filter(most -> most.first().doing() == Doing.CPU && most.weight() > seen * MOSTLY)
                    .map(most -> most.first().over(span, Activity.Extent.CALL));
        });
    }

    private static SlowCalls of(Facts facts, List<Activity> calls) {
        Activity first = calls.get(0);
        Resource pool = facts.poolOf(first.thread()).orElse(null);
        return new SlowCalls(facts, Objects.requireNonNull(first.place()), calls, pool);
    }

    private Stream<Episode> episodes(List<SlowCalls> lines) {
        Collection<JvmThread> threads = pool == null ? Activity.threads(calls) : pool.users(TAKES);
        Map<Boolean, Long> sampled = facts.activities(threads, facts.span()).stream()
                .filter(one -> !one.isOneCall() || !isHere(one.stack()))
                .collect(Collectors.partitioningBy(
                        one -> isHere(one.stack()),
                        Collectors.summingLong(one -> one.span().duration())));
        long there = sampled.getOrDefault(true, 0L);
        boolean mostlyElsewhere = there < sampled.getOrDefault(false, 0L);
        // A call on a condition may be woken a few times, and one on a future only once.
        Resource awaited = calls.get(0).resource();
        long wakes = awaited == null ? 0 : awaited.flows().total(COMPLETIONS);
        long theirs = (long) calls.size() * (awaited != null && awaited.is(CONDITION) ? STEADY_FLOW : 1);
        boolean woken = wakes > theirs + STEADY_FLOW && there < wakes * QUICK;
        // A pass that was seen may have been only just short of slow.
        boolean farSlower = calls.stream().anyMatch(call -> call.isOneCallOf(NOTICEABLE));
        boolean wasQuick = (mostlyElsewhere && threads.stream().anyMatch(this::passedQuickly))
                || (pool != null && hasTurnedSlow(pool));
        if (!woken && !(farSlower && wasQuick)) {
            return inDoubt(mostlyElsewhere);
        }
        SlowCalls root = lines.stream().filter(this::waitsFor).findFirst().orElse(this);
        return Episode.runs(root.calls.stream().map(Activity::span).toList(), 0).stream()
                .map(root::episode);
    }

    /** Samples can miss every quick call. A pool's tasks are timed, so they show it too if all are of one class of the application's. */
    private boolean hasTurnedSlow(Resource workers) {
        long onset = calls.stream().mapToLong(call -> call.span().start()).min().orElseThrow();
        List<TaskRun> quick = workers.tasks().stream()
                .filter(task -> task.span().duration() < QUICK)
                .toList();
        long before = quick.stream().filter(task -> task.span().start() < onset).count();
        List<String> kinds =
                workers.calls(Use.Side.GIVES).map(Use.Call::element).distinct().toList();
        boolean alike = kinds.size() == 1 && facts.code().ownsClass(kinds.get(0));
        // Where the slow tasks were not timed, quick ones among them would not have been either.
        Stream<Activity> ended = calls.stream().filter(call -> call.span().end() < facts.end());
        boolean timed = workers.tasks().size() - quick.size() >= ended.count() * MOSTLY;
        return alike && timed && before >= 2 * STEADY_FLOW && quick.size() - before <= calls.size() * MINOR_SHARE;
    }

    /** Whether a sample or a probe saw the thread at the line, and it was elsewhere for most of the time around that. */
    private boolean passedQuickly(JvmThread thread) {
        Stream<Span> sampled = facts.activities(thread).stream()
                .filter(sample -> !sample.isOneCall() && isHere(sample.stack()))
                .map(Activity::span);
        Stream<Span> probed = Stream.of(Use.Side.values())
                .flatMap(side -> facts.links(thread, side))
                .flatMap(link -> link.use().calls().stream())
                .filter(call -> isHere(call.stack()))
                .flatMap(call -> Stream.of(call.span().start(), call.span().end()))
                .map(time -> new Span(time, time));
        Predicate<Span> inASlowOne = seen -> calls.stream()
                .anyMatch(call -> call.thread().equals(thread) && call.span().contains(seen.end()));
        return Stream.concat(sampled, probed).filter(inASlowOne.negate()).anyMatch(seen -> {
            long margin = Math.max(SLOW, 2 * seen.duration());
            Span around = new Span(seen.start() - margin, seen.end() + margin);
            List<Activity> all = facts.activities(thread, around);
            long elsewhere = Activity.nanos(
                    all.stream().filter(one -> !isHere(one.stack())).toList(), around);
            return elsewhere
                    >= Math.max(around.duration() * FAIR_SHARE, Activity.nanos(all, around) * (1 - FAIR_SHARE));
        });
    }

    /** Whether these are calls on this JVM: most of them end together with the slow call of a task. */
    private boolean waitsFor(SlowCalls other) {
        NavigableSet<Long> ends = other.calls.stream()
                .filter(call -> call.isInTask(facts.code()) && !line.equals(other.line))
                .map(call -> call.span().end())
                .collect(Collectors.toCollection(TreeSet::new));
        Predicate<Long> shared = end -> !ends.subSet(end - QUICK, end + QUICK).isEmpty();
        Stream<Activity> asking =
                calls.stream().filter(call -> call.waitsFor() != null || !call.isInTask(facts.code()));
        return asking.filter(call -> shared.test(call.span().end())).count() > calls.size() * MOSTLY;
    }

    /** A sleep lasts as long as it was meant to, a batch of long computations is no delay, and a thread may poll a flag. */
    private Stream<Episode> inDoubt(boolean amongQuickOnes) {
        OwnCode code = facts.code();
        Predicate<Activity> isRequest = call -> switch (call.doing()) {
            case SLEEP -> code.isInLibrary(call.stack());
            case CPU -> amongQuickOnes;
            default ->
                call.isInIo()
                        ? code.isInLibrary(call.stack()) || call.isInTask(code) || call.peer() != null
                        : call.waitsFor() != null && call.waitsFor().resource().is(FOLDED) && !call.isOfMain();
        };
        List<Activity> requests = calls.stream()
                .filter(call -> call.isOneCallOf(NOTICEABLE)
                        && call.span().overlap(facts.span().laterHalf()) > 0)
                .filter(isRequest)
                .toList();
        // Whoever connected to this JVM sends when it likes.
        boolean serves = calls.stream()
                .anyMatch(call -> call.peer() != null && call.peer().accepted());
        Node node = new Node(Resource.unnamed(PEER, "a call", line.method()), Need.RESULT);
        return serves || requests.size() < 2
                ? Stream.empty()
                : Stream.of(new Episode(Symptom.LONG_CALLS, node, facts.span(), requests, true, INFO));
    }

    private Episode episode(Span run) {
        List<Activity> together =
                calls.stream().filter(call -> call.span().overlap(run) > 0).toList();
        Resource subject = pool != null ? pool : Resource.unnamed(PEER, "a call", line.method());
        Episode episode = Episode.of(Symptom.SLOW_CALL, new Node(subject, Need.RESULT), run, together, facts.span());
        // Once the threads have warmed up, a second of that is no burst, and stays an alarm when it has passed.
        boolean warm = subject.flows().sum(COMPLETIONS, new Span(facts.span().start(), run.start())) >= 2 * STEADY_FLOW;
        boolean chance = together.size() < TOGETHER && together.stream().noneMatch(call -> isHung(facts, call));
        return (warm ? Demand.longEnough(episode) : episode).atMost(chance ? INFO : WARNING);
    }
}
