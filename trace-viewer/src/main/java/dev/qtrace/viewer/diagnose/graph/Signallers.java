package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.diagnose.signs.Idleness;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Code;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.Ending;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The releasers of a blocker that names no thread: a condition, future, latch or barrier. */
final class Signallers {
    /** How far from a wake-up the call that completes a future can be. */
    private static final int COMPLETING_FRAMES = 3;

    private final WaitGraph graph;
    private final Model model;

    Signallers(WaitGraph graph) {
        this.graph = graph;
        this.model = graph.model();
    }

    /** A result comes from the pool that the waiter gave its task to, if it gave one. */
    Releasers workers(TracedBlocker blocker, List<Sighting> waits, Span span) {
        Optional<TracedQueue> pool = waits.stream()
                .max(Comparator.comparingLong(Sighting::weight))
                .flatMap(wait -> Usage.lastSubmittedTo(model, wait));
        Releasers signallers = signallers(blocker, waits, span);
        if (pool.isEmpty()) {
            return signallers;
        }
        if (pool.get().series().meanDepth(span.last(span.duration() / 2)) >= Thresholds.MOSTLY) {
            return new Releasers(List.of(), List.of(), List.of(), false, pool.get());
        }
        List<Sighting> working = graph.present(
                graph.consumers(pool.get(), span).active().stream()
                        .filter(seen -> !graph.isIdle(seen) && !blocker.equals(seen.blockedOn()))
                        .toList(),
                span);
        boolean runsTheTask =
                blocker.kind().matches("future|join") && signallers.active().isEmpty();
        return runsTheTask && !working.isEmpty() ? Releasers.known(working, List.of()) : signallers;
    }

    /** Whoever is inside code that released it before, or that can. */
    Releasers signallers(TracedBlocker blocker, List<Sighting> waits, Span span) {
        ReleasingCode code = new ReleasingCode(
                waits, blocker.releases().stream().map(TracedBlocker.Releasing::stack), blocker.code("releaser"));
        List<Code> takes = blocker.code("consumer");
        Predicate<Sighting> able = switch (blocker.kind()) {
            case "lock" -> seen -> code.encloses(seen.stack(), takes);
            case "initializer" -> seen -> !blocker.equals(seen.blockedOn()) && initializes(seen, waits);
            case "condition", "park", "pipe" -> seen -> code.holds(seen.stack());
            default -> seen -> !blocker.equals(seen.blockedOn()) && code.holds(seen.stack());
        };
        if (blocker.kind().equals("barrier")
                || (code.isEmpty() && blocker.kind().matches("future|latch|lock"))) {
            able = able.or(startedBeside(blocker, waits));
        }
        Set<TracedThread> waiting = waits.stream().map(Sighting::thread).collect(Collectors.toSet());
        List<Sighting> active = likeliest(
                blocker,
                graph.present(
                        graph.whereabouts(model.threads(), span).stream()
                                .filter(able)
                                .toList(),
                        span));
        if (active.isEmpty()) {
            List<Sighting> inCallback = waitingInCallbacks(blocker, span);
            if (!inCallback.isEmpty()) {
                return Releasers.known(inCallback, List.of());
            }
        }
        Stream<TracedThread> earlier = Stream.concat(
                blocker.releases().stream().map(TracedBlocker.Releasing::thread),
                blocker.kind().equals("barrier")
                        ? Stream.concat(blocker.waiters().stream(), failedPeers(waits))
                        : Stream.empty());
        List<TracedThread> gone = earlier.distinct()
                .filter(thread -> !waiting.contains(thread)
                        && active.stream().noneMatch(seen -> seen.thread().equals(thread)))
                .toList();
        return new Releasers(
                active,
                gone,
                code.places(),
                blocker.releases().isEmpty(),
                active.isEmpty()
                        ? lateWith(code.places(), span)
                                .or(() -> busyPoolOf(gone, span))
                                .orElse(null)
                        : null);
    }

    /** The threads that complete such futures, and now wait for one inside a callback of an earlier completion. */
    private List<Sighting> waitingInCallbacks(TracedBlocker blocker, Span span) {
        if (!blocker.kind().matches("future|latch")) {
            return List.of();
        }
        List<TracedBlocker> alike = model.allBlockers().stream()
                .filter(other -> other.className().equals(blocker.className()))
                .toList();
        return alike.stream()
                .flatMap(other -> other.releases().stream())
                .flatMap(release -> graph.whereabouts(release.thread(), span.last(0)).stream()
                        .filter(seen ->
                                alike.contains(seen.blockedOn()) && isInsideRelease(seen.stack(), release.stack())))
                .distinct()
                .toList();
    }

    /** The call that completes goes on to run the listeners, which are the application's code. */
    private boolean isInsideRelease(CallStack now, CallStack release) {
        List<Frame> callers = now
                .frames()
                .subList(
                        now.above(model.application().innermost(now).orElse(null))
                                .size(),
                        now.frames().size())
                .stream()
                .skip(1)
                .toList();
        return release.frames().stream()
                .filter(frame -> !frame.isJdk())
                .limit(COMPLETING_FRAMES)
                .takeWhile(frame ->
                        frame.equals(model.application().innermost(release).orElse(null))
                                || !model.application().owns(frame))
                .anyMatch(frame ->
                        callers.stream().anyMatch(model.application().owns(frame) ? frame::equals : frame::sameMethod));
    }

    /** The timer whose overdue task is of the class that releases. */
    private Optional<Blocker> lateWith(List<Frame> places, Span span) {
        return Stream.<Blocker>concat(model.allQueues().stream(), model.allBlockers().stream())
                .filter(timer -> timer.arrears().stream()
                        .anyMatch(late -> late.span().overlap(span) >= Thresholds.SUSTAINED
                                && places.stream()
                                        .anyMatch(place -> place.className()
                                                .equals(late.what().split("\\$\\$Lambda", -1)[0]))))
                .findFirst();
    }

    /** The threads that threw in the method in which the others have arrived. */
    private Stream<TracedThread> failedPeers(List<Sighting> waits) {
        List<Frame> calls = waits.stream()
                .flatMap(seen -> model.application().innermost(seen.stack()).stream())
                .distinct()
                .toList();
        return model.failures().stream()
                .filter(ending -> ending.time() != Ending.BEFORE_ATTACH
                        && ending.stacks().stream()
                                .anyMatch(stack -> calls.stream().anyMatch(stack::isInside)))
                .map(Ending::thread);
    }

    /** Other threads may run the same library code for other objects, so those count whose kind was seen to signal. */
    private static List<Sighting> likeliest(TracedBlocker blocker, List<Sighting> able) {
        Set<String> pools = blocker.releases().stream()
                .map(TracedBlocker.Releasing::thread)
                .filter(thread -> !blocker.waiters().contains(thread))
                .map(TracedThread::poolName)
                .collect(Collectors.toSet());
        List<Sighting> proven = able.stream()
                .filter(seen -> pools.contains(seen.thread().poolName()))
                .toList();
        return proven.isEmpty() || !blocker.kind().matches("condition|park") ? able : proven;
    }

    /** Its earlier releasers are a pool's workers, which are busy while tasks are queued. The release is likely among those. */
    private Optional<TracedQueue> busyPoolOf(List<TracedThread> earlier, Span span) {
        return earlier.stream()
                .filter(thread -> thread.isAliveAt(span.end())
                        && thread.taskFailures().isEmpty()
                        && Usage.idleOn(model, thread, span.end()).isEmpty())
                .flatMap(thread -> thread.uses().stream())
                .filter(use -> use.is(Role.CONSUMER) && Usage.isWorkQueue(model, use.queue()))
                .map(QueueUse::queue)
                .filter(pool -> pool.series().meanDepth(span.last(Thresholds.SUSTAINED)) >= 1)
                .findFirst();
    }

    /** A class whose superclass is not ready is held too, though its own initializer has not begun. */
    private static boolean initializes(Sighting seen, List<Sighting> waits) {
        Predicate<Sighting> inInitializer =
                one -> one.stack().has(frame -> frame.methodName().equals("<clinit>"));
        return inInitializer.test(seen)
                || (seen.on() != null
                        && Objects.requireNonNull(seen.on()).kind().equals("initializer")
                        && waits.stream().anyMatch(inInitializer));
    }

    /** With no release to go by: a thread that runs a lambda of the waiting method, is elsewhere in the same method, or
     * has been called back from the same call, as the one that loads for a cache. */
    private Predicate<Sighting> startedBeside(TracedBlocker blocker, List<Sighting> waits) {
        List<Frame> callers = waits.stream()
                .map(Sighting::stack)
                .distinct()
                .flatMap(stack -> model.application().innermost(stack).stream())
                .filter(frame -> !Idleness.isInMain(frame))
                .distinct()
                .toList();
        boolean peers = blocker.kind().matches("barrier|lock");
        return seen -> !blocker.equals(seen.blockedOn())
                && callers.stream()
                        .anyMatch(caller -> peers
                                ? seen.stack().isInside(caller)
                                : isCalledBack(model, seen, caller)
                                        || seen.stack()
                                                .has(frame -> frame.className().equals(caller.className())
                                                        && frame.methodName()
                                                                .startsWith("lambda$" + caller.methodName() + "$")));
    }

    static boolean isCalledBack(Model model, Sighting seen, Frame call) {
        return seen.stack().has(call::equals)
                && !model.application().innermost(seen.stack()).equals(Optional.of(call));
    }
}
