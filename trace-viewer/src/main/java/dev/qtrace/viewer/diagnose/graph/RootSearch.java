package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/** Follows the heavy edges of the {@link WaitGraph} from some waits to their root. */
public final class RootSearch {
    private static final int MOST_HOPS = 16;

    private RootSearch() {}

    public static Chain from(WaitGraph graph, Obstacle start, Span span) {
        List<Chain.Hop> hops = new ArrayList<>();
        Obstacle obstacle = start;
        List<Sighting> waits = graph.waits(start, span);
        while (true) {
            Releasers releasers = graph.releasers(obstacle, waits, span);
            hops.add(new Chain.Hop(obstacle, waits, releasers));
            Blocker pool = releasers.pool();
            if (pool != null) {
                Obstacle queued = new Obstacle(pool, Purpose.ROOM);
                if (hops.stream().anyMatch(hop -> hop.obstacle().equals(queued))) {
                    return new Chain(span, hops, Chain.End.CYCLE, List.of());
                }
                obstacle = queued;
                waits = List.of();
                continue;
            }
            List<Sighting> working = working(graph, releasers.active());
            List<Sighting> onward = working.stream()
                    .filter(seen -> !isVisited(graph, hops, seen))
                    .toList();
            if (onward.isEmpty()) {
                return new Chain(span, hops, end(working, releasers), List.of());
            }
            Map<Obstacle, List<Sighting>> edges = new LinkedHashMap<>();
            List<Sighting> busy = new ArrayList<>();
            for (Sighting seen : onward) {
                Obstacle next = graph.obstacle(seen);
                (next == null ? busy : edges.computeIfAbsent(next, unused -> new ArrayList<>())).add(seen);
            }
            if (weight(busy) > weight(onward) * Thresholds.MOSTLY || edges.isEmpty() || hops.size() >= MOST_HOPS) {
                return new Chain(span, hops, Chain.End.BUSY, busy.isEmpty() ? onward : busy);
            }
            Map.Entry<Obstacle, List<Sighting>> heaviest =
                    Collections.max(edges.entrySet(), Comparator.comparingDouble(edge -> weight(edge.getValue())));
            obstacle = heaviest.getKey();
            waits = heaviest.getValue();
        }
    }

    /** A server's pool also runs its acceptors and selectors, which never enter the application's code. */
    private static List<Sighting> working(WaitGraph graph, List<Sighting> active) {
        List<Sighting> working =
                active.stream().filter(seen -> !graph.isIdle(seen)).toList();
        Set<TracedThread> inApplication = working.stream()
                .filter(seen ->
                        graph.model().application().innermost(seen.stack()).isPresent())
                .map(Sighting::thread)
                .collect(Collectors.toSet());
        return inApplication.isEmpty()
                ? working
                : working.stream()
                        .filter(seen -> inApplication.contains(seen.thread()))
                        .toList();
    }

    /** Many locks or futures can fold into one blocker, so there only the same thread's wait closes a cycle. */
    private static boolean isVisited(WaitGraph graph, List<Chain.Hop> hops, Sighting seen) {
        Obstacle obstacle = graph.obstacle(seen);
        boolean folded = seen.owner() != null
                && seen.blockedOn() != null
                && Objects.requireNonNull(seen.blockedOn()).definition().folded() > 0;
        return hops.stream()
                .anyMatch(hop -> hop.obstacle().equals(obstacle)
                        && (!folded
                                || hop.waits().stream()
                                        .anyMatch(wait -> wait.thread().equals(seen.thread()))));
    }

    private static Chain.End end(List<Sighting> working, Releasers releasers) {
        if (!working.isEmpty()) {
            return Chain.End.CYCLE;
        }
        return releasers.gone().isEmpty() && releasers.places().isEmpty() ? Chain.End.UNKNOWN : Chain.End.GONE;
    }

    public static double weight(List<Sighting> sightings) {
        return sightings.stream()
                .mapToDouble(seen -> Math.max(1, seen.weight()))
                .sum();
    }
}
