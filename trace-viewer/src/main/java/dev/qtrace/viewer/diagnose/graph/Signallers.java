package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.diagnose.signs.Idleness;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.Code;
import dev.qtrace.viewer.model.stacks.Frame;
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
import org.jspecify.annotations.Nullable;

/** The releasers of a blocker that names no thread: a condition, future, latch or barrier. */
final class Signallers {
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
        Stream<TracedThread> earlier = Stream.concat(
                blocker.releases().stream().map(TracedBlocker.Releasing::thread),
                blocker.kind().equals("barrier") ? blocker.waiters().stream() : Stream.empty());
        List<TracedThread> gone = earlier.distinct()
                .filter(thread -> !waiting.contains(thread)
                        && active.stream().noneMatch(seen -> seen.thread().equals(thread)))
                .toList();
        return new Releasers(
                active,
                gone,
                code.places(),
                blocker.releases().isEmpty(),
                active.isEmpty() ? busyPoolOf(gone, span) : null);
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
    private @Nullable TracedQueue busyPoolOf(List<TracedThread> earlier, Span span) {
        return earlier.stream()
                .filter(thread -> thread.isAliveAt(span.end())
                        && thread.taskFailures().isEmpty()
                        && Usage.idleOn(model, thread, span.end()).isEmpty())
                .flatMap(thread -> thread.uses().stream())
                .filter(use -> use.is(Role.CONSUMER) && Usage.isWorkQueue(model, use.queue()))
                .map(QueueUse::queue)
                .filter(pool -> pool.series().meanDepth(span.last(Thresholds.SUSTAINED)) >= 1)
                .findFirst()
                .orElse(null);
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
