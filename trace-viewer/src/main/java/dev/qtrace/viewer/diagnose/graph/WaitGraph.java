package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.diagnose.signs.Idleness;
import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.CallSite;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.Loan;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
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
        return seen.doing() == Doing.SIGNAL
                && (obstacle == null || obstacle.purpose() == Purpose.WORK)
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
                case RESOURCE -> holders(queue, waits, span);
                case LOCK -> owners(waits, span);
                default -> Releasers.known(whereabouts(queue.threads(Role.PRODUCER), span), List.of());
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
            return owners(waits, span);
        }
        return obstacle.purpose() == Purpose.RESULT ? workers(blocker, waits, span) : signallers(blocker, waits, span);
    }

    private Releasers consumers(TracedQueue queue, Span span) {
        List<Sighting> seen = whereabouts(Usage.consumers(queue), span).stream()
                .filter(one -> !(one.isIn(queue) && (one.reason() == Reason.EMPTY || one.reason() == Reason.DELAY)))
                .toList();
        return Releasers.known(seen, List.of());
    }

    /** Each wait names its owner. What counts is where that thread was at the time. */
    private Releasers owners(List<Sighting> waits, Span span) {
        Set<Sighting> active = new java.util.LinkedHashSet<>();
        Set<TracedThread> gone = new java.util.LinkedHashSet<>();
        Set<List<Object>> asked = new HashSet<>();
        for (Sighting wait : waits) {
            TracedThread owner = wait.owner();
            long from = wait.standing() == null ? wait.time() : wait.time() - wait.weight();
            if (owner == null || !asked.add(List.of(owner, from / Thresholds.CLOCK_SLACK, wait.time()))) {
                continue;
            }
            List<Sighting> then = whereabouts(owner, span).stream()
                    .filter(seen -> seen.time() >= from
                            && (seen.standing() == null ? seen.time() : seen.time() - seen.weight()) <= wait.time())
                    .toList();
            if (!owner.isAliveAt(wait.time())
                    || (!then.isEmpty()
                            && isIdle(then.get(then.size() - 1))
                            && then.get(then.size() - 1).standing() != null)) {
                gone.add(owner);
            } else {
                active.addAll(then);
            }
        }
        List<Sighting> staying = present(List.copyOf(active), span);
        active.stream().map(Sighting::thread).filter(owner -> staying.isEmpty()).forEach(gone::add);
        return Releasers.known(staying, List.copyOf(gone));
    }

    /** Less the threads that have since ended, or long been somewhere else: they will release nothing more. */
    private List<Sighting> present(List<Sighting> active, Span span) {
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

    /** A result comes from the pool that the waiter gave its task to, if it gave one. */
    private Releasers workers(TracedBlocker blocker, List<Sighting> waits, Span span) {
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
        List<Sighting> working = consumers(pool.get(), span).active().stream()
                .filter(seen -> !isIdle(seen) && !blocker.equals(seen.blockedOn()))
                .toList();
        boolean runsTheTask =
                blocker.kind().matches("future|join") && signallers.active().isEmpty();
        return runsTheTask && !working.isEmpty() ? Releasers.known(working, List.of()) : signallers;
    }

    /** Whoever is inside code that released it before, or that can. */
    private Releasers signallers(TracedBlocker blocker, List<Sighting> waits, Span span) {
        ReleasingCode code = new ReleasingCode(
                waits, blocker.releases().stream().map(TracedBlocker.Releasing::stack), blocker.code("releaser"));
        Predicate<Sighting> able = seen -> code.holds(seen.stack());
        if (blocker.kind().equals("barrier")
                || (code.isEmpty() && blocker.kind().matches("future|latch|lock"))) {
            able = able.or(startedBeside(blocker, waits));
        }
        Set<TracedThread> waiting = waits.stream().map(Sighting::thread).collect(Collectors.toSet());
        List<Sighting> active =
                present(whereabouts(model.threads(), span).stream().filter(able).toList(), span);
        Stream<TracedThread> earlier = Stream.concat(
                blocker.releases().stream().map(TracedBlocker.Releasing::thread),
                blocker.kind().equals("barrier") ? blocker.waiters().stream() : Stream.empty());
        List<TracedThread> gone = earlier.distinct()
                .filter(thread -> !waiting.contains(thread)
                        && active.stream().noneMatch(seen -> seen.thread().equals(thread)))
                .toList();
        return new Releasers(active, gone, code.places(), blocker.releases().isEmpty(), null);
    }

    /** With no release to go by: a thread that runs a lambda of the waiting method, or is elsewhere in the same method. */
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
                                : seen.stack()
                                        .has(frame -> frame.className().equals(caller.className())
                                                && frame.methodName()
                                                        .startsWith("lambda$" + caller.methodName() + "$")));
    }

    /** Who has taken and not given back. Where a permit travels with a task, whoever is in the code that releases it. */
    private Releasers holders(TracedQueue waitedOn, List<Sighting> waits, Span span) {
        TracedQueue pool =
                waitedOn.within().filter(outer -> !waitedOn.isSemaphore()).orElse(waitedOn);
        ReleasingCode code = new ReleasingCode(
                waits,
                Usage.sites(pool, Role.PRODUCER)
                        .filter(site -> !site.op().matches("add|<init>")
                                || !pool.definition().order().equals("unknown"))
                        .map(CallSite::stack),
                pool.code("producer"));
        List<Loan> loans = Usage.travels(pool)
                ? List.of()
                : pool.loans().stream()
                        .filter(loan -> loan.span().overlap(span) > 0)
                        .toList();
        List<Sighting> active = new ArrayList<>();
        Set<TracedThread> gone = new java.util.LinkedHashSet<>();
        for (Loan loan : loans) {
            Optional<Frame> taker = ResourcePools.taker(model, pool, loan.stack());
            List<Sighting> held = loan
                    .thread()
                    .whereabouts(new Span(
                            Math.max(span.start(), loan.span().start()),
                            Math.min(span.end(), loan.span().end())))
                    .stream()
                    .filter(seen -> !isIdle(seen))
                    .filter(seen -> loan.returned()
                            || taker.map(frame -> isPast(frame, seen, waitedOn)).orElse(true))
                    .toList();
            active.addAll(held);
            if (held.isEmpty() && !loan.returned()) {
                gone.add(loan.thread());
            }
        }
        if (gone.size() > active.stream().map(Sighting::thread).distinct().count() || !active.isEmpty()) {
            return new Releasers(active, List.copyOf(gone), code.places(), false, null);
        }
        List<Sighting> inside = present(
                whereabouts(model.threads(), span).stream()
                        .filter(seen -> !isIdle(seen) && code.holds(seen.stack()))
                        .toList(),
                span);
        TracedQueue carrier = inside.isEmpty() && Usage.travels(pool)
                ? waits.stream()
                        .findFirst()
                        .flatMap(wait -> Usage.lastSubmittedTo(model, wait))
                        .filter(next -> next.depth() > 0)
                        .orElse(null)
                : null;
        List<TracedThread> earlier = inside.isEmpty() ? pool.threads(Role.PRODUCER) : List.of();
        return new Releasers(
                inside,
                earlier,
                code.places(),
                Usage.sites(pool, Role.PRODUCER).findAny().isEmpty(),
                carrier);
    }

    /** Still in the call that took a resource, and not back at its start to ask for the next. */
    private static boolean isPast(Frame taker, Sighting seen, TracedQueue pool) {
        return seen.stack().has(frame -> frame.sameMethod(taker) && (frame.line() > taker.line() || !seen.isIn(pool)));
    }
}
