package dev.qtrace.viewer.render.metrics;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.trace.records.Interval;
import dev.qtrace.viewer.trace.records.TimeInQueue;
import dev.qtrace.viewer.trace.records.TraceRecord;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * Sums one JVM's queues by name. A name keeps its row until no queue has it and another needs the room. Names for which there is no
 * room share the row {@code other}. A queue that has never been used has none.
 */
final class QueueSeries {

    /** {@code depth} and {@code capacity} are negative if they are unknown; {@code capacity} also if it is unbounded. */
    record Row(String queue, long depth, long capacity, Counters counters) {}

    private final int mostNames;
    private final Map<Integer, Counters> unassigned = new HashMap<>();
    private final Map<String, Counters> totals = new HashMap<>();
    private final Counters rest = new Counters();
    private Map<Integer, String> names = Map.of();

    QueueSeries(int mostNames) {
        this.mostNames = mostNames;
    }

    /** A queue's name is known only to a model, so its figures wait for the next {@link #rows}. */
    void accept(TraceRecord record) {
        if (record instanceof Interval interval) {
            recent(interval.queue()).add(interval.totals());
        } else if (record instanceof TimeInQueue element && !element.open()) {
            recent(element.queue()).add(element);
        }
    }

    private Counters recent(int queue) {
        return unassigned.computeIfAbsent(queue, id -> new Counters());
    }

    List<Row> rows(Model model) {
        Map<String, List<TracedQueue>> byName = new TreeMap<>();
        for (TracedQueue queue : model.allQueues()) {
            if (names.containsKey(queue.id()) || !recent(queue.id()).isEmpty() || queue.maxDepth() > 0) {
                byName.computeIfAbsent(LabelText.of(queue), name -> new ArrayList<>())
                        .add(queue);
            }
        }
        makeRoomFor(byName);
        List<Row> rows = new ArrayList<>();
        List<TracedQueue> others = new ArrayList<>();
        names = new HashMap<>();
        byName.forEach((name, queues) -> {
            queues.forEach(queue -> names.put(queue.id(), name));
            Counters total = totals.get(name);
            if (total == null) {
                others.addAll(queues);
            } else {
                rows.add(row(name, queues, total));
            }
        });
        totals.forEach((name, total) -> {
            if (!byName.containsKey(name)) {
                rows.add(row(name, List.of(), total));
            }
        });
        if (!others.isEmpty() || !rest.isEmpty()) {
            rows.add(row(LabelText.OTHER, others, rest));
        }
        unassigned.clear();
        return rows;
    }

    private void makeRoomFor(Map<String, List<TracedQueue>> byName) {
        List<Map.Entry<String, List<TracedQueue>>> newcomers = byName.entrySet().stream()
                .filter(named ->
                        !totals.containsKey(named.getKey()) && !named.getKey().equals(LabelText.OTHER))
                .sorted(Comparator.comparingLong(named -> -traffic(named.getValue())))
                .toList();
        // A better name can turn up after a queue's first use. Its totals go with it.
        for (Map.Entry<String, List<TracedQueue>> named : newcomers) {
            named.getValue().stream()
                    .map(queue -> names.get(queue.id()))
                    .filter(former -> totals.containsKey(former) && !byName.containsKey(former))
                    .findFirst()
                    .ifPresent(former -> totals.put(named.getKey(), Objects.requireNonNull(totals.remove(former))));
        }
        if (totals.size() + newcomers.size() > mostNames) {
            totals.keySet().retainAll(byName.keySet());
        }
        for (Map.Entry<String, List<TracedQueue>> named : newcomers) {
            if (totals.size() < mostNames) {
                totals.putIfAbsent(named.getKey(), new Counters());
            }
        }
    }

    private static long traffic(List<TracedQueue> queues) {
        return queues.stream().mapToLong(queue -> queue.totals().enqueued()).sum();
    }

    private Row row(String name, List<TracedQueue> queues, Counters total) {
        queues.forEach(queue -> total.add(recent(queue.id())));
        // A row of short-lived queues has no depth, so its capacity must not count either.
        List<TracedQueue> gauged =
                queues.stream().filter(queue -> queue.depth() >= 0).toList();
        boolean bounded = !gauged.isEmpty() && gauged.stream().allMatch(queue -> queue.capacity() >= 0);
        long depth = gauged.stream().mapToLong(TracedQueue::depth).sum();
        long capacity =
                bounded ? gauged.stream().mapToLong(TracedQueue::capacity).sum() : TraceRecord.UNKNOWN;
        return new Row(name, gauged.isEmpty() ? TraceRecord.UNKNOWN : depth, capacity, new Counters().add(total));
    }
}
