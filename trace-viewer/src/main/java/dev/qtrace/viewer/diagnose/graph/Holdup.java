package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.traced.Sighting;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A stretch in which threads waited on a blocker that is no queue. Whether that is trouble depends on where its
 * {@link Chain} ends.
 *
 * @param waiters how many waited, on average
 */
public record Holdup(Obstacle obstacle, Span span, double waiters) {
    private static final int MOST = 100;

    /** The heaviest few, longest first. */
    public static List<Holdup> find(WaitGraph graph) {
        Model model = graph.model();
        return model.allBlockers().stream()
                .flatMap(blocker -> blocker.waits(model.span()).stream()
                        .collect(Collectors.groupingBy(
                                seen -> Objects.requireNonNull(graph.obstacle(seen)),
                                LinkedHashMap::new,
                                Collectors.toList()))
                        .entrySet()
                        .stream())
                .filter(waits -> waits.getValue().stream().anyMatch(seen -> !graph.isIdle(seen)))
                .flatMap(waits -> runs(model, waits.getKey(), sinceStandstill(waits.getValue())).stream()
                        .filter(run ->
                                run.span.duration() >= Thresholds.SUSTAINED && run.waiters >= Thresholds.HELD_BACK)
                        .sorted(Comparator.comparingLong((Holdup run) -> run.span.end())
                                .reversed())
                        .limit(Thresholds.EPISODES_EXAMINED))
                .sorted(Comparator.comparingDouble((Holdup run) -> run.waiters * run.span.duration())
                        .reversed())
                .limit(MOST)
                .toList();
    }

    /** Where short waits have given way to one that does not end, the trouble began with that. */
    private static List<Sighting> sinceStandstill(List<Sighting> waits) {
        long since = waits.stream()
                .flatMap(seen -> Stream.ofNullable(seen.standing()))
                .filter(stay -> stay.open() && stay.span().duration() >= Thresholds.SUSTAINED)
                .mapToLong(stay -> stay.span().start())
                .min()
                .orElse(Long.MIN_VALUE);
        return waits.stream()
                .filter(seen -> seen.time() - seen.weight() >= since || seen.standing() != null)
                .toList();
    }

    private static List<Holdup> runs(Model model, Obstacle obstacle, List<Sighting> waits) {
        List<Holdup> runs = new ArrayList<>();
        for (Sighting wait : waits.stream()
                .sorted(Comparator.comparingLong(seen -> seen.time() - seen.weight()))
                .toList()) {
            Span span = new Span(
                    wait.time() - wait.weight(),
                    isLastSight(model, wait) ? model.span().end() : wait.time());
            double nanos = wait.weight() >= Thresholds.NOTICEABLE ? span.duration() : wait.weight();
            int last = runs.size() - 1;
            if (last >= 0 && span.start() - runs.get(last).span.end() <= Thresholds.EPISODE_GAP) {
                Holdup earlier = runs.remove(last);
                nanos += earlier.waiters * earlier.span.duration();
                span = new Span(earlier.span.start(), Math.max(span.end(), earlier.span.end()));
            }
            runs.add(new Holdup(obstacle, span, span.share(nanos)));
        }
        return runs;
    }

    /** One of a thread's last two samples. Where they are few, the last alone does not show that its waits are over. */
    private static boolean isLastSight(Model model, Sighting wait) {
        long end = model.span().end();
        if (end - wait.time() > Thresholds.STALLED || !wait.thread().isAliveAt(end) || wait.standing() != null) {
            return false;
        }
        List<Sighting> later = wait.thread().sightings(new Span(wait.time() + 1, end));
        return later.size() <= 1 && later.stream().allMatch(seen -> seen.standing() == null);
    }

    /** Threads that move are sampled less and less often, so the last sight of them may be a while ago. */
    public static boolean isOngoing(Model model, Span span) {
        return model.span().end() - span.end()
                <= Math.max(Thresholds.EPISODE_GAP, Math.min(span.duration() / 4, Thresholds.STALLED));
    }
}
