package dev.qtrace.viewer.render.metrics;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.trace.records.Interval;
import dev.qtrace.viewer.trace.records.Task;
import dev.qtrace.viewer.trace.records.TimeInQueue;
import dev.qtrace.viewer.trace.records.TraceRecord;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Sums one JVM's queues by name. Where there are too many names, those in a finding get a row first, then those in use, and
 * last those that have fallen idle. The rest share the row {@code other}. A queue that has never been used has none.
 */
final class QueueSeries {

    /** {@code depth} and {@code capacity} are negative if they are unknown; {@code capacity} also if it is unbounded. */
    record Row(String queue, long depth, long capacity, Counters counters) {}

    private final int mostNames;
    private final Map<Integer, List<TraceRecord>> unassigned = new HashMap<>();
    private final Map<String, Counters> totals = new HashMap<>();
    private final Counters rest = new Counters();
    private Map<Integer, String> names = Map.of();
    private boolean hasRest;

    QueueSeries(int mostNames) {
        this.mostNames = mostNames;
    }

    /** A queue's name is known only to a model, so its figures wait for the next {@link #rows}. */
    void accept(TraceRecord record) {
        if (record instanceof Interval interval) {
            recent(interval.queue()).add(record);
        } else if (record instanceof TimeInQueue element && !element.open()) {
            recent(element.queue()).add(record);
        } else if (record instanceof Task task) {
            recent(task.queue()).add(record);
        }
    }

    private List<TraceRecord> recent(int queue) {
        return unassigned.computeIfAbsent(queue, id -> new ArrayList<>());
    }

    /** {@code troubled} are the ids of the queues in a finding. */
    List<Row> rows(Model model, Set<Integer> troubled) {
        Map<String, List<TracedQueue>> byName = new TreeMap<>();
        for (TracedQueue queue : model.allQueues()) {
            if (names.containsKey(queue.id()) || !queue.isIdle() || queue.waitNanos() > 0 || queue.maxDepth() > 0) {
                byName.computeIfAbsent(LabelText.of(queue), name -> new ArrayList<>())
                        .add(queue);
            }
        }
        assignRows(byName, troubled);
        names = new HashMap<>();
        byName.forEach((name, queues) -> queues.forEach(queue -> names.put(queue.id(), name)));
        List<Row> rows = new ArrayList<>();
        totals.forEach((name, total) -> rows.add(row(name, byName.getOrDefault(name, List.of()), total)));
        byName.keySet().removeAll(totals.keySet());
        List<TracedQueue> others =
                byName.values().stream().flatMap(List::stream).toList();
        hasRest |= !others.isEmpty();
        if (hasRest) {
            rows.add(row(LabelText.OTHER, others, rest));
        }
        unassigned.clear();
        return rows;
    }

    private void assignRows(Map<String, List<TracedQueue>> byName, Set<Integer> troubled) {
        // A better name can turn up after a queue's first use. Its totals go with it.
        byName.forEach((name, queues) -> queues.stream()
                .map(queue -> names.getOrDefault(queue.id(), name))
                .filter(former ->
                        totals.containsKey(former) && !byName.containsKey(former) && !totals.containsKey(name))
                .findFirst()
                .ifPresent(former -> totals.put(name, Objects.requireNonNull(totals.remove(former)))));
        Function<String, Stream<TracedQueue>> queues = name -> byName.getOrDefault(name, List.of()).stream();
        Comparator<String> claim = Comparator.comparing(
                        (String name) -> queues.apply(name).noneMatch(queue -> troubled.contains(queue.id())))
                .thenComparing(name -> queues.apply(name).allMatch(TracedQueue::isIdle))
                .thenComparing(name -> !totals.containsKey(name))
                .thenComparingLong(name -> -queues.apply(name)
                        .mapToLong(queue -> queue.totals().enqueued())
                        .sum());
        Set<String> chosen = Stream.concat(byName.keySet().stream(), totals.keySet().stream())
                .filter(name -> !name.equals(LabelText.OTHER))
                .distinct()
                .sorted(claim)
                .limit(mostNames)
                .collect(Collectors.toSet());
        totals.keySet().retainAll(chosen);
        chosen.forEach(name -> totals.putIfAbsent(name, new Counters()));
    }

    private Row row(String name, List<TracedQueue> queues, Counters total) {
        queues.forEach(queue -> recent(queue.id()).forEach(total::add));
        total.gated |= queues.stream().anyMatch(queue -> queue.definition().gated());
        // A row of short-lived queues has no depth, so its capacity must not count either.
        List<TracedQueue> gauged =
                queues.stream().filter(queue -> queue.depth() >= 0).toList();
        boolean bounded = !gauged.isEmpty() && gauged.stream().allMatch(queue -> queue.capacity() >= 0);
        long depth = gauged.stream().mapToLong(TracedQueue::depth).sum();
        long capacity =
                bounded ? gauged.stream().mapToLong(TracedQueue::capacity).sum() : TraceRecord.UNKNOWN;
        return new Row(name, gauged.isEmpty() ? TraceRecord.UNKNOWN : depth, capacity, total);
    }
}
