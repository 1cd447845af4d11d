package dev.qtrace.viewer.render.html;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.model.series.Histogram;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.html.data.PageData.Latency;
import dev.qtrace.viewer.render.html.data.PageData.Place;
import dev.qtrace.viewer.report.PoolLatency;
import dev.qtrace.viewer.trace.records.Task;
import dev.qtrace.viewer.values.Span;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A pool's latency over time: a bar for the tasks that ended in each period, with where the time of the slowest went. */
record LatencyCharts(Diagnosis passes, Map<Long, JvmThread> threads) {
    private static final int MOST_BARS = 300;
    private static final long SHORTEST_PERIOD = 100 * Span.MILLISECOND;

    List<Latency> of(TracedQueue pool) {
        long period = Math.max(SHORTEST_PERIOD, pool.life().duration() / MOST_BARS);
        return pool.tasks().stream()
                .collect(Collectors.groupingBy(task -> task.end() / period * period, TreeMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(ended -> bar(ended.getKey(), ended.getKey() + period, ended.getValue()))
                .toList();
    }

    private Latency bar(long start, long end, List<Task> tasks) {
        Histogram all = new Histogram();
        tasks.forEach(task -> all.add(task.latency(), task.weight()));
        Task slowest = Collections.max(tasks, Comparator.comparingLong(Task::latency));
        List<Place> parts = PoolLatency.parts(tasks, slowest.latency() / 2, passes, threads).stream()
                .map(part -> new Place(
                        Objects.toString(part.frame(), null), part.spent().words(), part.share(), 0))
                .toList();
        return new Latency(start, end, all.total(), all.percentile(0.5), slowest, parts);
    }
}
