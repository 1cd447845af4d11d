package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.diagnose.signs.Idleness;
import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who waits for whom. An edge leads from a thread to the {@link Obstacle} that it waits on, weighted by time, and from
 * an obstacle to its {@link Releasers}. The table in {@link #releasers} has a row for each kind of blocker.
 */
public final class WaitGraph {
    private record During(TracedThread thread, Span span) {}

    private record Wait(Blocker on, @Nullable Object how) {}

    private final Model model;
    private final Map<During, List<Sighting>> whereabouts = new HashMap<>();
    private final Map<Wait, Obstacle> obstacles = new HashMap<>();
    private final Map<TracedQueue, Boolean> workQueues = new HashMap<>();

    public WaitGraph(Model model) {
        this.model = model;
    }

    public Model model() {
        return model;
    }

    /** What the thread waits on; null if it waits for no other thread. */
    public @Nullable Obstacle obstacle(Sighting seen) {
        TracedQueue queue = seen.queue();
        Reason reason = seen.reason();
        if (queue != null && reason != null) {
            return obstacle(queue, reason);
        }
        TracedBlocker blocker = seen.blockedOn();
        if (blocker != null) {
            return obstacles.computeIfAbsent(
                    new Wait(blocker, seen.stack()), unused -> new Obstacle(blocker, Purpose.of(model, blocker, seen)));
        }
        // A producer that tries again and again waits for room too, though no probe sees it block.
        return seen.thread().uses().stream()
                .filter(use -> use.totals().retriedOffers() > use.totals().enqueued() && !Usage.isDoorbell(use.queue()))
                .findFirst()
                .map(use -> obstacle(use.queue(), Reason.FULL))
                .orElse(null);
    }

    public Obstacle obstacle(TracedQueue queue, Reason reason) {
        return obstacles.computeIfAbsent(
                new Wait(queue, reason), unused -> new Obstacle(queue, Purpose.of(model, queue, reason)));
    }

    /** It has no task: it waits for one in a pool, an event loop or a library's own thread. */
    public boolean isIdle(Sighting seen) {
        TracedQueue queue = seen.queue();
        if (queue != null && seen.reason() != null) {
            return (seen.reason() == Reason.EMPTY || seen.reason() == Reason.DELAY)
                    && obstacle(queue, seen.reason()).purpose() == Purpose.WORK
                    && workQueues.computeIfAbsent(queue, unused -> Usage.isWorkQueue(model, queue));
        }
        Obstacle obstacle = seen.on() == null ? null : obstacle(seen);
        return (Idleness.listens(seen)
                        || (seen.doing() == Doing.SIGNAL && (obstacle == null || obstacle.purpose() == Purpose.WORK)))
                && Usage.isLibraryLoop(model, seen.stack());
    }

    public List<Sighting> whereabouts(TracedThread thread, Span span) {
        return whereabouts.computeIfAbsent(new During(thread, span), unused -> thread.whereabouts(span));
    }

    public List<Sighting> whereabouts(Collection<TracedThread> threads, Span span) {
        return threads.stream()
                .flatMap(thread -> whereabouts(thread, span).stream())
                .toList();
    }

    /** The waits on an obstacle. */
    public List<Sighting> waits(Obstacle obstacle, Span span) {
        Collection<TracedThread> threads = obstacle.on() instanceof TracedQueue queue
                ? queue.uses().stream().map(QueueUse::thread).toList()
                : ((TracedBlocker) obstacle.on()).waiters();
        return whereabouts(threads, span).stream()
                .filter(seen -> obstacle.equals(obstacle(seen)))
                .toList();
    }

    public Releasers releasers(Obstacle obstacle, List<Sighting> waits, Span span) {
        if (obstacle.on() instanceof TracedQueue queue) {
            return switch (obstacle.purpose()) {
                case ROOM -> consumers(queue, span);
                case RESOURCE -> new Borrowers(this).holders(queue, waits, span);
                case LOCK -> new Owners(this).owners(waits, span);
                default -> producers(queue, span);
            };
        }
        TracedBlocker blocker = (TracedBlocker) obstacle.on();
        if (blocker.kind().equals("timer")) {
            List<TracedThread> thread = blocker.arrears().stream()
                    .flatMap(late -> Stream.ofNullable(late.thread()))
                    .distinct()
                    .toList();
            return Releasers.known(whereabouts(thread, span), List.of());
        }
        if (RootSearch.weight(
                        waits.stream().filter(seen -> seen.owner() != null).toList())
                >= RootSearch.weight(waits) * Thresholds.HELD_BACK) {
            return new Owners(this).of(blocker, waits, span);
        }
        return obstacle.purpose() == Purpose.RESULT
                ? new Signallers(this).workers(blocker, waits, span)
                : new Signallers(this).signallers(blocker, waits, span);
    }

    Releasers consumers(TracedQueue queue, Span span) {
        List<Sighting> seen = whereabouts(Usage.consumers(queue), span).stream()
                .filter(one -> !(one.isIn(queue) && (one.reason() == Reason.EMPTY || one.reason() == Reason.DELAY)))
                .toList();
        return Releasers.known(seen, List.of());
    }

    private Releasers producers(TracedQueue queue, Span span) {
        List<TracedThread> known = queue.threads(Role.PRODUCER);
        List<Frame> places = known.isEmpty()
                ? new ReleasingCode(List.of(), Stream.empty(), queue.code("producer")).places()
                : List.of();
        return new Releasers(whereabouts(known, span), List.of(), places, !places.isEmpty(), null);
    }

    /** Less the threads that have since ended, or long been somewhere else: they will release nothing more. */
    List<Sighting> present(List<Sighting> active, Span span) {
        Map<TracedThread, Long> lastActive = new HashMap<>();
        active.forEach(seen -> lastActive.merge(seen.thread(), seen.time(), Math::max));
        lastActive.entrySet().removeIf(entry -> {
            List<Sighting> all = whereabouts(entry.getKey(), span);
            boolean elsewhere = !all.isEmpty()
                    && all.get(all.size() - 1).standing() != null
                    && all.get(all.size() - 1).time() >= span.end();
            return entry.getValue() < span.end() - Thresholds.SUSTAINED + Thresholds.CLOCK_SLACK
                    && (elsewhere || !entry.getKey().isAliveAt(span.end()));
        });
        return active.stream()
                .filter(seen -> lastActive.containsKey(seen.thread()))
                .toList();
    }
}
