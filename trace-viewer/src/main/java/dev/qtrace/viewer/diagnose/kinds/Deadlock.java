package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.graph.Holdup;
import dev.qtrace.viewer.diagnose.graph.Knots;
import dev.qtrace.viewer.diagnose.graph.Knots.Edge;
import dev.qtrace.viewer.diagnose.graph.WaitGraph;
import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Threads wait for each other in a cycle, and no other thread can break it. */
public final class Deadlock {
    /** Looking for a cycle from every thread of a large pool would find the same one again and again. */
    private static final int MOST_STARTS = 64;

    private static final int MOST_MOMENTS = 8;

    private Deadlock() {}

    /** Looks at the end of the trace, and at the ends of the longest standstills, which a timeout may have broken. */
    public static List<Finding> find(WaitGraph graph) {
        Model model = graph.model();
        Stream<Long> passed = model.allQueues().stream()
                .flatMap(queue -> Episodes.standstills(queue).stream().filter(span -> !Episodes.isOngoing(queue, span)))
                .sorted(Comparator.comparingLong(Span::duration).reversed())
                .limit(MOST_MOMENTS)
                .map(span -> span.end() - Thresholds.CLOCK_SLACK);
        return Stream.concat(
                        Stream.concat(Stream.of(model.span().end()), passed).flatMap(time -> at(graph, time).stream()),
                        model.allBlockers().stream().flatMap(blocker -> withChild(model, blocker).stream()))
                .toList();
    }

    /** The child waits for its output to be read, while the thread that should read it waits for the child. */
    private static Optional<Finding> withChild(Model model, TracedBlocker process) {
        Blocker.Arrear full =
                process.kind().equals("process") && !process.arrears().isEmpty()
                        ? process.arrears().get(process.arrears().size() - 1)
                        : null;
        if (full == null
                || full.span().duration() < Thresholds.SUSTAINED - Thresholds.CLOCK_SLACK
                || !Holdup.isOngoing(model, full.span())) {
            return Optional.empty();
        }
        List<Sighting> waits = model.threads().stream()
                .flatMap(thread -> thread.lastSighting(model.span()).stream())
                .filter(seen -> (seen.standing() != null
                                && Objects.requireNonNull(seen.standing()).open()
                                && Objects.requireNonNull(seen.standing())
                                                .span()
                                                .duration()
                                        >= Thresholds.SUSTAINED - Thresholds.CLOCK_SLACK)
                        || seen.on() != null)
                .filter(seen -> (seen.on() != null
                                && Objects.requireNonNull(seen.on()).kind().equals("process"))
                        || (seen.doing() == Doing.FILE
                                && (full.thread() == null || seen.thread().equals(full.thread()))))
                .filter(seen -> model.application().innermost(seen.stack()).isPresent())
                .sorted(Comparator.comparing((Sighting seen) -> !seen.thread().equals(full.thread()))
                        .thenComparing(seen -> seen.on() == null))
                .toList();
        if (waits.isEmpty()) {
            return Optional.empty();
        }
        Blame blame = new Blame(model);
        Sighting wait = waits.get(0);
        List<TracedThread> threads = waits.stream()
                .filter(seen -> seen.stack().equals(wait.stack()))
                .map(Sighting::thread)
                .toList();
        Span span = new Span(full.span().start(), model.span().end());
        return Optional.of(new Finding(
                        Kind.DEADLOCK,
                        Severity.CRITICAL,
                        process,
                        span,
                        "A child process has filled the pipe of its " + full.what()
                                + ", and cannot go on until that is read. Nobody has read it for "
                                + Figures.duration(span.duration()) + ".",
                        blame.stack(
                                ThreadNames.of(threads) + " waits for the child instead, in",
                                threads,
                                wait.stack(),
                                blame.doing(wait)),
                        threads,
                        List.of(),
                        "Read both of its streams while it runs, or redirect them: ProcessBuilder.redirectOutput and redirectErrorStream.")
                .withChain(List.of(blame.step(threads, wait.stack(), process, span.duration()))));
    }

    private static List<Finding> at(WaitGraph graph, long time) {
        Model model = graph.model();
        Map<TracedThread, Edge> stuck = new Knots(graph, time).stuck();
        Set<TracedThread> awaited = stuck.values().stream()
                .flatMap(edge -> edge.rescuers().stream())
                .collect(Collectors.toSet());
        // The call that closes a cycle is the last one to block, and a call on a queue says more than one on a lock.
        List<Edge> starts = stuck.values().stream()
                .filter(edge -> awaited.contains(edge.thread()))
                .sorted(Comparator.comparing((Edge edge) -> edge.reason() == Reason.FULL)
                        .thenComparing(edge -> edge.reason() != null)
                        .thenComparingLong(Edge::since)
                        .reversed()
                        .thenComparingLong(edge -> edge.thread().id()))
                .toList();
        List<Finding> findings = new ArrayList<>();
        Set<TracedThread> told = new HashSet<>();
        starts.stream()
                .filter(start -> !told.contains(start.thread()))
                .limit(MOST_STARTS)
                .forEachOrdered(start -> {
                    List<Edge> cycle = shortestCycle(start, stuck);
                    if (!cycle.isEmpty() && isDeadlock(graph, cycle, time)) {
                        Set<TracedThread> victims = victims(cycle, stuck);
                        told.addAll(victims);
                        findings.add(describe(model, cycle, List.copyOf(victims), time));
                    }
                });
        return findings;
    }

    private static List<Edge> shortestCycle(Edge start, Map<TracedThread, Edge> stuck) {
        Map<TracedThread, Edge> reachedFrom = new HashMap<>();
        Deque<Edge> frontier = new ArrayDeque<>(List.of(start));
        while (!frontier.isEmpty() && !reachedFrom.containsKey(start.thread())) {
            Edge edge = frontier.remove();
            for (TracedThread next : edge.rescuers()) {
                if (reachedFrom.putIfAbsent(next, edge) == null) {
                    frontier.add(Objects.requireNonNull(stuck.get(next)));
                }
            }
        }
        List<Edge> cycle = new ArrayList<>();
        for (Edge edge = reachedFrom.get(start.thread());
                edge != null;
                edge = edge.thread().equals(start.thread()) ? null : reachedFrom.get(edge.thread())) {
            cycle.add(0, edge);
        }
        return cycle;
    }

    private static boolean isDeadlock(WaitGraph graph, List<Edge> cycle, long time) {
        Model model = graph.model();
        if (time - since(cycle) < Thresholds.SUSTAINED - Thresholds.CLOCK_SLACK) {
            return false;
        }
        List<Sighting> outside = cycle.stream()
                .flatMap(edge -> Stream.ofNullable(edge.seen()))
                .filter(seen -> seen.on() != null)
                .toList();
        if (outside.size() == cycle.size()) {
            // A wake-up that went astray is a lost signal, threads that could only give each other work are idle, and
            // a thread that joins itself means to wait for good.
            List<Purpose> purposes = outside.stream()
                    .map(seen -> Objects.requireNonNull(graph.obstacle(seen)).purpose())
                    .toList();
            if (LostSignal.isOneBuffer(outside)
                    || purposes.stream()
                            .allMatch(purpose -> purpose == Purpose.WORK
                                    || purpose == Purpose.UNKNOWN
                                    || purpose == Purpose.RESOURCE)
                    || (cycle.size() == 1 && cycle.get(0).doing() == Doing.JOIN)) {
                return false;
            }
        }
        // Borrowers that wait for each other have exhausted their pool, unless a lock is what ties them together.
        if (cycle.stream()
                .anyMatch(edge -> edge.queue() != null
                        && edge.reason() == Reason.EMPTY
                        && ResourcePools.isOne(model, edge.queue()))) {
            return cycle.stream().anyMatch(edge -> edge.doing() == Doing.LOCK)
                    || cycle.stream()
                                    .map(Edge::queue)
                                    .filter(queue -> queue != null && queue.isSemaphore())
                                    .distinct()
                                    .count()
                            > 1;
        }
        // Threads that feed their own queue, and all wait for it, have run out of work.
        return cycle.size() > 1 || cycle.get(0).reason() != Reason.EMPTY;
    }

    private static long since(List<Edge> cycle) {
        return cycle.stream().mapToLong(Edge::since).max().orElseThrow();
    }

    private static Set<TracedThread> victims(List<Edge> cycle, Map<TracedThread, Edge> stuck) {
        Set<TracedThread> victims =
                cycle.stream().map(Edge::thread).collect(Collectors.toCollection(LinkedHashSet::new));
        for (int known = 0; known < victims.size(); ) {
            known = victims.size();
            stuck.values().stream()
                    .filter(edge -> edge.rescuers().stream().anyMatch(victims::contains))
                    .map(Edge::thread)
                    .toList()
                    .forEach(victims::add);
        }
        return victims;
    }

    private static Finding describe(Model model, List<Edge> cycle, List<TracedThread> victims, long time) {
        Span span = new Span(Math.max(model.span().start(), since(cycle)), time);
        Edge closing = cycle.get(0);
        List<TracedThread> threads = cycle.stream().map(Edge::thread).toList();
        List<String> evidence = new ArrayList<>();
        for (int index = 0; index < cycle.size(); index++) {
            evidence.add((index + 1) + ". " + step(model, cycle.get(index), threads.get((index + 1) % cycle.size())));
        }
        List<TracedThread> others =
                victims.stream().filter(thread -> !threads.contains(thread)).toList();
        if (!others.isEmpty()) {
            evidence.add("Also stuck: " + ThreadNames.of(others) + ".");
        }
        boolean guessed = cycle.stream().anyMatch(Edge::guessed);
        String summary = ThreadNames.of(threads) + (guessed ? " likely" : "")
                + (threads.size() == 1 ? " waits for itself" : " wait for each other") + ". Nothing has moved for "
                + Figures.duration(span.duration()) + ".";
        Blocker queue = cycle.stream()
                .<Blocker>map(Edge::queue)
                .filter(Objects::nonNull)
                .findFirst()
                .or(() -> starvedQueue(victims, span))
                .or(() -> blockerOf(closing).filter(on -> on.id() > 0))
                .orElse(null);
        Blame blame = new Blame(model);
        Edge blamed = cycle.stream()
                .filter(edge -> model.application().innermost(edge.stack()).isPresent())
                .findFirst()
                .orElse(closing);
        return new Finding(
                        Kind.DEADLOCK,
                        time == model.span().end() ? Severity.CRITICAL : Severity.WARNING,
                        queue,
                        span,
                        summary,
                        blame.stack(
                                "The cycle is closed by " + blamed.thread().name() + " in",
                                threads,
                                blamed.stack(),
                                waitsFor(blamed)),
                        victims,
                        evidence,
                        advice(cycle))
                .withChain(cycle.stream()
                        .flatMap(edge -> blockerOf(edge)
                                .map(on -> blame.step(List.of(edge.thread()), edge.stack(), on, time - edge.since()))
                                .stream())
                        .toList());
    }

    private static Optional<Blocker> blockerOf(Edge edge) {
        return Optional.<Blocker>ofNullable(edge.queue())
                .or(() -> Optional.ofNullable(edge.seen()).map(Sighting::blockedOn));
    }

    /** For a cycle of locks alone: the fullest queue that the stuck threads should be emptying. */
    private static Optional<TracedQueue> starvedQueue(List<TracedThread> victims, Span span) {
        return victims.stream()
                .flatMap(thread -> thread.uses().stream())
                .filter(link -> link.is(Role.CONSUMER))
                .map(QueueUse::queue)
                .max(Comparator.comparingDouble(queue -> queue.series().depthAt(span.end())));
    }

    private static String step(Model model, Edge edge, TracedThread next) {
        String where = model.application()
                .innermost(edge.stack())
                .map(frame -> ", at " + frame.shortMethod() + "(" + frame.location() + "),")
                .orElse("");
        String who = edge.rescuers().size() > 1 ? ThreadNames.of(edge.rescuers()) : next.name();
        String link;
        if (edge.guessed()) {
            link = ", which no thread has " + (edge.reason() == Reason.FULL ? "taken from" : "fed")
                    + " yet; that is likely the job of " + who;
        } else if (edge.reason() == Reason.LOCK || edge.doing() == Doing.LOCK) {
            link = ", held by " + who;
        } else if (edge.reason() != null) {
            link = ", which only " + who + (edge.reason() == Reason.FULL ? " can make" : " can supply");
        } else if (edge.queue() != null) {
            link = " whose task is queued in " + Blame.quoted(edge.queue()) + " for " + who;
        } else {
            link = switch (edge.doing()) {
                case JOIN -> ": " + who;
                case FUTURE -> " that " + who + " is running";
                default -> ", which only " + who + " can release";
            };
        }
        return edge.thread().name() + where + " is " + waitsFor(edge) + link + ".";
    }

    private static String waitsFor(Edge edge) {
        if (blockerOf(edge).filter(on -> on.kind().equals("initializer")).isPresent()) {
            return "waiting for a class's initializer";
        }
        return edge.queue() != null && edge.reason() != null
                ? Blame.waitingOn(edge.queue(), edge.reason())
                : edge.doing().words();
    }

    private static String advice(List<Edge> cycle) {
        boolean locks = cycle.stream().anyMatch(edge -> edge.doing() == Doing.LOCK || edge.reason() == Reason.LOCK);
        boolean queues = cycle.stream().anyMatch(edge -> edge.reason() == Reason.FULL || edge.reason() == Reason.EMPTY);
        if (cycle.stream()
                .flatMap(edge -> blockerOf(edge).stream())
                .anyMatch(on -> on.kind().equals("initializer"))) {
            return "A class's static initializer is a lock. Do not wait for other threads in one, and do not let two refer to each other.";
        }
        if (locks) {
            return queues
                    ? "Do not block on a queue while holding a lock that its other side needs: move that call out of the lock."
                    : "Take the locks in one order everywhere, and do not wait for another thread while holding one.";
        }
        if (cycle.stream().allMatch(edge -> edge.reason() == Reason.FULL)) {
            return "A larger queue only puts this off. Break the loop: make the queue that feeds back unbounded, or use offer there and handle a refusal.";
        }
        return "One of these waits must go: keep serving the queue while waiting for the other thread, or give the wait a timeout.";
    }
}
