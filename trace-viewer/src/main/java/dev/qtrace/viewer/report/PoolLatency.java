package dev.qtrace.viewer.report;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Source;
import dev.qtrace.viewer.model.series.Histogram;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.trace.records.Task;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How long a pool's tasks took from their submission to their end, and where the time of the slowest went.
 *
 * @param slowNanos the latency from which a task counts as slow
 * @param slowTasks the largest share first; empty if no task was slow
 */
public record PoolLatency(TracedQueue pool, long tasks, long p50, long p99, long slowNanos, List<Part> slowTasks) {
    /** A task is slow if it takes this many times the usual, and at least half of the 99th percentile. */
    private static final int TIMES_THE_USUAL = 4;

    private static final double NEGLIGIBLE = 0.01;

    /** What a slow task's time can go on. */
    public enum Spent {
        QUEUE("queued"),
        LOCK("waiting for a lock"),
        POOL("waiting for a pool, a permit or room"),
        FUTURE("waiting for another thread"),
        IO("in I/O"),
        SLEEP("sleeping"),
        CPU("on the CPU"),
        NO_CPU("runnable, without a CPU"),
        GC("held by the collector");

        private final String words;

        Spent(String words) {
            this.words = words;
        }

        public String words() {
            return words;
        }

        /** As in JSON: {@code no-cpu}. */
        public String id() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    /** One way in which time went, at the application's line; that is null for the queue and the collector. */
    public record Part(Spent spent, @Nullable Frame frame, double share) {}

    private record Place(Spent spent, @Nullable Frame frame) {}

    /** One for each selected pool whose tasks were timed, the busiest first. */
    public static List<PoolLatency> of(TraceDiagnosis diagnosis) {
        Map<Long, JvmThread> threads = diagnosis.passes().facts().threads().stream()
                .collect(Collectors.toMap(JvmThread::id, thread -> thread));
        return diagnosis.model().queues().stream()
                .filter(pool -> !pool.taskLatency().isEmpty())
                .map(pool -> of(pool, diagnosis.passes(), threads))
                .sorted(Comparator.comparingLong(PoolLatency::tasks).reversed())
                .toList();
    }

    private static PoolLatency of(TracedQueue pool, Diagnosis passes, Map<Long, JvmThread> threads) {
        Histogram latency = pool.taskLatency();
        long slow = Math.max(latency.percentile(0.5) * TIMES_THE_USUAL, latency.percentile(0.99) / 2);
        List<Part> parts = parts(pool.tasks(), slow, passes, threads);
        return new PoolLatency(pool, latency.total(), latency.percentile(0.5), latency.percentile(0.99), slow, parts);
    }

    /** Where the time went of those tasks that took {@code slow} nanoseconds or more, the largest share first. */
    public static List<Part> parts(List<Task> tasks, long slow, Diagnosis passes, Map<Long, JvmThread> threads) {
        Source source = passes.facts().source();
        Map<Place, Double> nanos = new LinkedHashMap<>();
        Map<Place, Double> seen = new LinkedHashMap<>();
        double running = 0;
        for (Task task : tasks.stream().filter(task -> task.latency() >= slow).toList()) {
            Span queued = new Span(task.start() - task.queuedNanos(), task.start());
            Span run = new Span(task.start(), task.end());
            double weight = (double) task.weight();
            nanos.merge(
                    new Place(Spent.QUEUE, null), weight * (queued.duration() - source.paused(queued)), Double::sum);
            nanos.merge(new Place(Spent.GC, null), weight * source.paused(queued.union(run)), Double::sum);
            double own = weight * (run.duration() - source.paused(run));
            running += own;
            JvmThread thread = threads.get(task.thread());
            // A sample tells of its own moment. What was seen of a task is taken to hold for all of it.
            List<Activity> activities = thread == null
                    ? List.of()
                    : passes.facts().activities(thread, run).stream()
                            .filter(activity -> (activity.isOneCall()
                                            || run.contains(activity.span().end()))
                                    && !passes.graph().needs().isIdle(activity))
                            .toList();
            double covered = Activity.nanos(activities, run);
            activities.forEach(activity -> add(activity, own * activity.span().overlap(run) / covered, passes, seen));
        }
        // And what was seen of some tasks, for those of which nothing was.
        double factor = running / sum(seen);
        seen.forEach((place, time) -> nanos.merge(place, time * factor, Double::sum));
        double total = sum(nanos) + (seen.isEmpty() ? running : 0);
        return nanos.entrySet().stream()
                .map(entry -> new Part(entry.getKey().spent, entry.getKey().frame, entry.getValue() / total))
                .filter(part -> part.share >= NEGLIGIBLE)
                .sorted(Comparator.comparingDouble(Part::share).reversed())
                .toList();
    }

    private static void add(Activity activity, double nanos, Diagnosis passes, Map<Place, Double> sums) {
        Node node = passes.graph().needs().node(activity);
        Spent spent = node != null
                ? (node.need() == Need.LOCK ? Spent.LOCK : node.need().isLimit() ? Spent.POOL : Spent.FUTURE)
                : activity.doing() == Doing.SLEEP ? Spent.SLEEP : activity.doing() == Doing.CPU ? Spent.CPU : Spent.IO;
        boolean measured = spent == Spent.CPU && activity.cpu() >= 0;
        double denied = measured && passes.facts().source().isShortOfCpu(activity.span()) ? 1 - activity.cpu() : 0;
        sums.merge(new Place(spent, activity.place()), nanos * (1 - denied), Double::sum);
        sums.merge(new Place(Spent.NO_CPU, activity.place()), nanos * denied, Double::sum);
    }

    private static double sum(Map<Place, Double> nanos) {
        return nanos.values().stream().reduce(0.0, Double::sum);
    }
}
