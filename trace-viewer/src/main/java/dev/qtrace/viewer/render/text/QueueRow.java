package dev.qtrace.viewer.render.text;

import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.report.Contents;
import dev.qtrace.viewer.report.Prominence;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * The queues that one row of a table stands for. Its depth and rates are their sums, and its other figures their worst.
 *
 * @param inner the queues inside these, in which their callers wait
 */
record QueueRow(List<TracedQueue> queues, List<TracedQueue> inner, Contents contents) {
    /** Two queues of one field are told apart by their owners. More would crowd out the rest. */
    private static final int MOST_NAMESAKES = 2;

    /** One for each queue, in order. */
    static List<QueueRow> each(List<TracedQueue> queues, Prominence prominence) {
        return queues.stream()
                .map(queue -> new QueueRow(List.of(queue), List.of(), prominence.contents(queue)))
                .toList();
    }

    /** Joins the executors of one scheduler, and the many queues of one field, unless a finding names them. */
    static List<QueueRow> joined(List<TracedQueue> queues, Prominence prominence) {
        Set<TracedQueue> all = Set.copyOf(queues);
        Map<TracedQueue, List<TracedQueue>> inner = new HashMap<>();
        Map<List<Object>, List<TracedQueue>> families = new LinkedHashMap<>();
        for (TracedQueue queue : queues) {
            TracedQueue outer = queue.within().orElse(null);
            if (outer != null && all.contains(outer) && outer.within().isEmpty()) {
                inner.computeIfAbsent(outer, unused -> new ArrayList<>()).add(queue);
            } else {
                List<Object> key = prominence.isNamed(queue)
                        ? List.of(queue)
                        : List.of(queue.family(), queue.className(), prominence.contents(queue));
                families.computeIfAbsent(key, unused -> new ArrayList<>()).add(queue);
            }
        }
        Map<TracedQueue, Integer> ranks = new HashMap<>();
        queues.forEach(queue -> ranks.put(queue, ranks.size()));
        return families.values().stream()
                .flatMap(family ->
                        family.size() > MOST_NAMESAKES || family.stream().allMatch(QueueRow::hasOneWorker)
                                ? Stream.of(family)
                                : family.stream().map(List::of))
                .sorted(Comparator.comparingInt(family -> ranks.getOrDefault(family.get(0), 0)))
                .map(family -> new QueueRow(
                        family,
                        family.stream()
                                .flatMap(queue -> inner.getOrDefault(queue, List.of()).stream())
                                .toList(),
                        prominence.contents(family.get(0))))
                .toList();
    }

    private static boolean hasOneWorker(TracedQueue queue) {
        List<TracedThread> consumers = queue.threads(Role.CONSUMER);
        return consumers.size() == 1 && consumers.get(0).poolName().equals(queue.family());
    }

    String name(int width) {
        long count = sum(queue -> Math.max(1, queue.definition().folded()));
        TracedQueue first = queues.get(0);
        boolean many = queues.size() > 1 || first.definition().folded() > 0;
        return SafeText.of(queues.size() > 1 ? first.family() : first.name(), width) + (many ? " x" + count : "");
    }

    int size() {
        return queues.size() + inner.size();
    }

    long sum(ToLongFunction<TracedQueue> figure) {
        return queues.stream().mapToLong(figure).sum();
    }

    /** With the inner queues. */
    Stream<TracedQueue> all() {
        return Stream.concat(queues.stream(), inner.stream());
    }

    boolean hasWaits() {
        return queues.stream().anyMatch(queue -> queue.definition().isCounted());
    }

    boolean hasCounts() {
        return hasWaits()
                && queues.stream().anyMatch(queue -> !queue.definition().inferred());
    }

    boolean hasDepth() {
        return queues.get(0).capacity() != 0 && queues.stream().anyMatch(queue -> queue.depth() >= 0);
    }

    /** Negative if unbounded or unknown. */
    long capacity() {
        boolean bounded = queues.stream()
                .allMatch(queue -> queue.capacity() > 0 && queue.definition().folded() == 0);
        return bounded ? sum(TracedQueue::capacity) : -1;
    }

    /** {@code 12/100}, and a word where that is no waiting work: {@code 67 not due}. */
    String depth() {
        if (!hasDepth()) {
            return contents == Contents.RESOURCES ? "pool" : queues.get(0).capacity() == 0 ? "hand-off" : "-";
        }
        long depth = sum(queue -> Math.max(0, queue.depth()));
        return depth
                + (capacity() > 0 ? "/" + capacity() : "")
                + switch (contents) {
                    case WORK -> "";
                    case RESOURCES -> " free";
                    case SCHEDULED -> depth == 0 ? "" : " not due";
                    case STORED, CACHED -> depth == 0 ? "" : " stored";
                };
    }
}
