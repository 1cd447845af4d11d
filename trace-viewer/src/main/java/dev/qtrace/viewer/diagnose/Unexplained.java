package dev.qtrace.viewer.diagnose;

import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.graph.Obstacle;
import dev.qtrace.viewer.diagnose.graph.Releasers;
import dev.qtrace.viewer.diagnose.graph.RootSearch;
import dev.qtrace.viewer.diagnose.graph.WaitGraph;
import dev.qtrace.viewer.diagnose.kinds.LockContention;
import dev.qtrace.viewer.diagnose.signs.Idleness;
import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.Standing;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The long waits in the application's code that no finding accounts for, and that are not known to be idleness. */
final class Unexplained {
    private static final int MOST = 50;

    private Unexplained() {}

    /** Longest first, with the threads that wait in one place together. */
    static List<ChainStep> of(WaitGraph graph, List<Finding> findings) {
        Model model = graph.model();
        Set<TracedThread> told = findings.stream()
                .filter(Finding::isAlarm)
                .flatMap(finding -> Stream.of(
                                finding.waiting().stream(),
                                finding.culprit().threads().stream(),
                                finding.chain().stream().flatMap(step -> step.threads().stream()))
                        .flatMap(threads -> threads))
                .collect(Collectors.toSet());
        Map<List<Object>, List<Sighting>> places = new LinkedHashMap<>();
        for (TracedThread thread : model.threads()) {
            if (!told.contains(thread) && thread.isAliveAt(model.span().end())) {
                lastWait(graph, thread)
                        .ifPresent(wait -> model.application()
                                .innermost(wait.stack())
                                .filter(frame -> !holdsNothingUp(graph, wait))
                                .ifPresent(frame -> places.computeIfAbsent(
                                                Arrays.asList(frame, wait.blockedOn(), wait.queue()),
                                                unused -> new ArrayList<>())
                                        .add(wait)));
            }
        }
        return places.values().stream()
                .map(waits -> step(graph, waits))
                .sorted(Comparator.comparingLong(ChainStep::waitNanos).reversed())
                .limit(MOST)
                .toList();
    }

    /** The wait that the thread is in at the end, if it is long: one call, or one that times out or writes again and again. */
    private static Optional<Sighting> lastWait(WaitGraph graph, TracedThread thread) {
        Span whole = graph.model().span();
        List<Sighting> end = graph.whereabouts(thread, whole.last(Thresholds.STALLED));
        if (end.isEmpty()) {
            return Optional.empty();
        }
        Sighting last = end.get(end.size() - 1);
        Standing stay = last.standing();
        if (stay != null
                && stay.open()
                && (stay.beforeAttach() || stay.span().duration() >= Thresholds.SUSTAINED_IF_OVER)) {
            return thread.whereabouts(stay.span()).stream().reduce((earlier, later) -> later);
        }
        List<Sighting> usual = Collections.max(
                end.stream().collect(Collectors.groupingBy(Sighting::stack)).values(),
                Comparator.comparingDouble(RootSearch::weight));
        Sighting wait = usual.get(usual.size() - 1);
        boolean repeats = RootSearch.weight(usual)
                        >= Math.max(Thresholds.SUSTAINED_IF_OVER, RootSearch.weight(end) * Thresholds.STARVED)
                && (timesOut(wait, whole) || isHeldInAWrite(usual));
        return repeats ? Optional.of(wait.weighing((long) RootSearch.weight(usual))) : Optional.empty();
    }

    private static boolean timesOut(Sighting wait, Span whole) {
        TracedBlocker blocker = wait.blockedOn();
        return wait.reason() == null
                && wait.doing().needsAnotherThread()
                && wait.state().equals("TIMED_WAITING")
                && (blocker == null
                        || blocker.releases().stream()
                                .noneMatch(release -> release.time() > whole.end() - Thresholds.STALLED
                                        && !release.thread().equals(wait.thread())));
    }

    /** A write that takes time and no CPU waits for room in a buffer of the system's: a queue that no probe sees. */
    private static boolean isHeldInAWrite(List<Sighting> inOnePlace) {
        Sighting any = inOnePlace.get(0);
        return (any.doing() == Doing.NETWORK || any.doing() == Doing.FILE)
                && any.stack().frames().stream()
                        .takeWhile(Frame::isJdk)
                        .anyMatch(frame -> frame.methodName().equals("write"))
                && RootSearch.weight(inOnePlace.stream()
                                .filter(seen -> seen.cpu() < Thresholds.WAITING_WRITER_CPU)
                                .toList())
                        >= RootSearch.weight(inOnePlace) * Thresholds.STARVED;
    }

    private static boolean holdsNothingUp(WaitGraph graph, Sighting wait) {
        Model model = graph.model();
        if (Usage.isLibraryLoop(model, wait.stack()) || graph.isIdle(wait) || Idleness.listens(wait)) {
            return true;
        }
        Obstacle obstacle = graph.obstacle(wait);
        if (obstacle == null) {
            return wait.doing() == Doing.CPU
                    || (wait.doing() == Doing.SLEEP
                            && (!Idleness.isInTask(wait)
                                    || Idleness.pausesIn(
                                            wait, frame -> frame.methodName().matches("run|call|lambda\\$.*"))));
        }
        Span span = new Span(wait.time() - wait.weight(), wait.time());
        if (obstacle.purpose() == Purpose.WORK) {
            // Before the attach, whoever brought work may have died, and a semaphore may have lent its permits.
            boolean early = wait.standing() != null
                    && Objects.requireNonNull(wait.standing()).beforeAttach();
            return !(obstacle.on() instanceof TracedQueue queue
                            && queue.isSemaphore()
                            && queue.definition().partial())
                    && !(early
                            && graph.releasers(obstacle, List.of(wait), span).active().stream()
                                    .allMatch(seen -> seen.thread().equals(wait.thread())));
        }
        if (obstacle.on() instanceof TracedBlocker blocker
                && !obstacle.purpose().isLimit()
                && Idleness.awaitsShutdown(model, blocker, wait)) {
            return true;
        }
        Releasers releasers = graph.releasers(obstacle, List.of(wait), span);
        return obstacle.purpose() == Purpose.LOCK
                && LockContention.takesTurnsToListen(model, List.of(wait), releasers.active());
    }

    private static ChainStep step(WaitGraph graph, List<Sighting> waits) {
        Sighting longest = Collections.max(waits, Comparator.comparingLong(Sighting::weight));
        Obstacle obstacle = graph.obstacle(longest);
        return new ChainStep(
                waits.stream().map(Sighting::thread).toList(),
                graph.model().application().innermost(longest.stack()).orElse(null),
                obstacle == null ? null : obstacle.on(),
                obstacle == null
                        ? longest.doing().words().replaceFirst("^(in|waiting for) ", "")
                        : obstacle.on().name(),
                longest.weight());
    }
}
