package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Code;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.Standing;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The knots of the {@link WaitGraph} at one moment: the threads that nobody can free.
 *
 * <p>A thread that waits on a queue can be freed by any thread on the other side, so it is stuck for good only if all of
 * those are.
 */
public final class Knots {
    /**
     * Why one thread cannot go on.
     *
     * @param rescuers the threads of which any one could free it
     * @param guessed the queue's other side is unknown, and the rescuers are those who wait for this thread
     */
    public record Edge(
            TracedThread thread,
            long since,
            Doing doing,
            @Nullable TracedQueue queue,
            @Nullable Reason reason,
            CallStack stack,
            List<TracedThread> rescuers,
            boolean guessed,
            @Nullable Sighting seen) {}

    private final Model model;
    private final WaitGraph graph;
    private final Map<List<Object>, List<TracedThread>> signallers = new HashMap<>();
    private final long time;
    private final Map<TracedThread, Edge> edges = new LinkedHashMap<>();
    private final Map<TracedQueue, Map<Reason, List<TracedThread>>> otherSides = new HashMap<>();

    public Knots(WaitGraph graph, long time) {
        this.graph = graph;
        this.model = graph.model();
        this.time = time;
        for (TracedThread thread : model.threads()) {
            if (!thread.isGroup() && thread.isAliveAt(time)) {
                thread.waitAt(time)
                        .map(this::onQueue)
                        .or(() -> sampled(thread))
                        .ifPresent(edge -> edges.put(thread, edge));
            }
        }
        List<Edge> known = List.copyOf(edges.values());
        edges.replaceAll((thread, edge) -> edge.rescuers().isEmpty() ? guess(edge, known) : edge);
        while (edges.values()
                .removeIf(edge -> edge.rescuers().isEmpty() || !edges.keySet().containsAll(edge.rescuers()))) {
            // Each round frees those who wait for a thread that the last round freed.
        }
    }

    /** The threads that nobody can free. */
    public Map<TracedThread, Edge> stuck() {
        return edges;
    }

    private Edge onQueue(Waiting wait) {
        long since = wait.beforeAttach()
                ? Math.min(wait.span().start(), time - Thresholds.SUSTAINED)
                : wait.span().start();
        List<TracedThread> rescuers = wait.reason() == Reason.LOCK
                ? wait
                        .thread()
                        .lastSighting(new Span(since, time))
                        .map(Sighting::owner)
                        .or(() -> model.thread(wait.holder()))
                        .stream()
                        .toList()
                : otherSide(wait.queue(), wait.reason());
        return new Edge(
                wait.thread(), since, Doing.QUEUE, wait.queue(), wait.reason(), wait.stack(), rescuers, false, null);
    }

    private Optional<Edge> sampled(TracedThread thread) {
        List<Sighting> recent = thread.sightings(new Span(model.span().start(), time));
        if (recent.isEmpty()) {
            return Optional.empty();
        }
        Sighting last = recent.get(recent.size() - 1);
        int first = recent.size() - 1;
        while (first > 0
                && recent.get(first - 1).stack().equals(last.stack())
                && Objects.equals(recent.get(first - 1).owner(), last.owner())) {
            first--;
        }
        long since = recent.get(first).time();
        TracedQueue queue = last.queue();
        if (queue != null && last.reason() != null && last.reason() != Reason.LOCK) {
            // A loop of timed calls is one wait for as long as the queue does not move.
            long moved = queue.series()
                    .lastTime(
                            new Span(since, time),
                            slice -> slice.totals().enqueued() + slice.totals().dequeued() > 0,
                            since);
            return time - last.time() > Thresholds.SUSTAINED
                    ? Optional.empty()
                    : Optional.of(new Edge(
                            thread,
                            moved,
                            Doing.QUEUE,
                            queue,
                            last.reason(),
                            last.stack(),
                            otherSide(queue, last.reason()),
                            false,
                            null));
        }
        Standing stay = last.standing();
        Obstacle obstacle = last.on() == null ? null : graph.obstacle(last);
        long active = lastActive(thread);
        if (stay != null && stay.span().contains(time)) {
            since = stay.beforeAttach()
                    ? Math.min(stay.span().start(), time - Thresholds.SUSTAINED)
                    : stay.span().start();
        } else if (obstacle != null && obstacle.on() instanceof TracedBlocker blocker && blocker.isRecorded()) {
            // Any long wait would be a stay, so this is one only if it is a loop of timed waits that nobody ends.
            since = Math.max(
                    since,
                    blocker.releases().stream()
                            .filter(release -> !release.thread().equals(thread) && release.time() <= time)
                            .mapToLong(TracedBlocker.Releasing::time)
                            .max()
                            .orElse(since));
            if (!last.state().equals("TIMED_WAITING")
                    || time - last.time() > Thresholds.SUSTAINED
                    || blocker.definition().folded() > 0) {
                return Optional.empty();
            }
        } else if (stay != null || (active > last.time() + Thresholds.CLOCK_SLACK && active <= time)) {
            return Optional.empty();
        } else {
            since = active <= time ? Math.max(since, active) : since;
        }
        if (!last.doing().needsAnotherThread() || graph.isIdle(last)) {
            return Optional.empty();
        }
        TracedThread owner = last.owner();
        if (owner != null) {
            return Optional.of(
                    new Edge(thread, since, last.doing(), null, null, last.stack(), List.of(owner), false, last));
        }
        TracedQueue pool = last.doing() == Doing.LOCK
                ? null
                : Usage.lastSubmittedTo(model, last)
                        .filter(found -> found.series().depthAt(time) > 0)
                        .orElse(null);
        List<TracedThread> rescuers =
                pool != null ? otherSide(pool, Reason.FULL) : obstacle == null ? List.of() : signallers(obstacle, last);
        return Optional.of(new Edge(thread, since, last.doing(), pool, null, last.stack(), rescuers, false, last));
    }

    private List<TracedThread> signallers(Obstacle obstacle, Sighting wait) {
        return signallers.computeIfAbsent(
                List.of(obstacle, wait.stack()),
                unused -> graph.releasers(obstacle, List.of(wait), new Span(time - Thresholds.SUSTAINED, time))
                        .threads());
    }

    private static long lastActive(TracedThread thread) {
        return thread.uses().stream()
                .flatMap(link -> Stream.of(Role.values()).filter(link::is).map(link::span))
                .mapToLong(Span::end)
                .max()
                .orElse(0);
    }

    private List<TracedThread> otherSide(TracedQueue queue, Reason reason) {
        return otherSides
                .computeIfAbsent(queue, unused -> new EnumMap<>(Reason.class))
                .computeIfAbsent(reason, unused -> {
                    if (reason == Reason.FULL) {
                        return present(queue, Role.CONSUMER)
                                .filter(thread -> Usage.idleOn(model, thread, time)
                                        .filter(pool -> !pool.equals(queue))
                                        .isEmpty())
                                .toList();
                    }
                    if (reason == Reason.DELAY || Usage.isWorkQueue(model, queue)) {
                        return List.of();
                    }
                    if (ResourcePools.isOne(model, queue)) {
                        Span moment = new Span(time - Thresholds.SUSTAINED, time);
                        Obstacle pool = graph.obstacle(queue, reason);
                        return graph.releasers(pool, graph.waits(pool, moment), moment)
                                .threads();
                    }
                    List<TracedThread> producers = present(queue, Role.PRODUCER).toList();
                    return isFedElsewhere(queue, producers) ? List.of() : producers;
                });
    }

    /** After an attach: the code has a way to feed the queue that none of these threads is on. */
    private boolean isFedElsewhere(TracedQueue queue, List<TracedThread> producers) {
        List<Sighting> where = graph.whereabouts(producers, new Span(time - Thresholds.SUSTAINED, time));
        List<Code> puts = queue.code("producer").stream()
                .filter(code -> code.calls() == 0)
                .toList();
        return queue.definition().partial()
                && puts.stream().map(code -> code.frame().method()).distinct().count() > 1
                && puts.stream()
                        .anyMatch(code ->
                                where.stream().noneMatch(seen -> seen.stack().isInside(code.frame())));
    }

    private Stream<TracedThread> present(TracedQueue queue, Role role) {
        return queue.uses(role).stream()
                .filter(link -> link.span(role).start() <= time && link.thread().isAliveAt(time))
                .map(QueueUse::thread);
    }

    /** A thread can be blocked before its first use of a queue, by the very thread that waits for that use. */
    private Edge guess(Edge edge, List<Edge> known) {
        TracedQueue queue = edge.queue();
        if (queue == null || (edge.reason() != Reason.FULL && edge.reason() != Reason.EMPTY)) {
            return edge;
        }
        boolean full = edge.reason() == Reason.FULL;
        if (!queue.code(full ? "consumer" : "producer").isEmpty()
                || present(queue, full ? Role.CONSUMER : Role.PRODUCER)
                        .findAny()
                        .isPresent()
                || queue.uses(full ? Role.CONSUMER : Role.PRODUCER).stream()
                        .anyMatch(link -> !link.thread().isAliveAt(time))
                || (!full && (Usage.isWorkQueue(model, queue) || ResourcePools.isOne(model, queue)))) {
            return edge;
        }
        List<TracedThread> suspects = known.stream()
                .filter(other -> other.queue() == null
                        && (other.seen() == null
                                || Objects.requireNonNull(other.seen()).owner() != null)
                        && (full || other.doing() == Doing.LOCK))
                .filter(other -> other.rescuers().stream()
                        .anyMatch(owner -> queue.has(owner, full ? Role.PRODUCER : Role.CONSUMER)))
                // Those who are on their way into the same method are on the same side.
                .filter(other -> other.doing() != Doing.LOCK
                        || model.application()
                                .innermost(other.stack())
                                .filter(edge.stack()::isInside)
                                .isEmpty())
                .map(Edge::thread)
                .toList();
        return new Edge(
                edge.thread(), edge.since(), edge.doing(), queue, edge.reason(), edge.stack(), suspects, true, null);
    }
}
