package dev.qtrace.viewer.model.steps;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;

/** Threads in the order in which they came. A group of folded threads can be in it many times, at one place. */
final class WaitingLine {
    static final long NOBODY = 0;
    private static final int NAMED = 8;

    private final Map<Long, Integer> threads = new LinkedHashMap<>();
    private int count;
    private long newest = NOBODY;

    void join(long thread) {
        if (thread > 0) {
            leave(thread);
        }
        threads.merge(thread, 1, Integer::sum);
        count++;
        newest = thread;
    }

    void leave(long thread) {
        if (contains(thread)) {
            threads.compute(thread, (unused, times) -> times == null || times == 1 ? null : times - 1);
            count--;
        }
    }

    boolean contains(long thread) {
        return threads.containsKey(thread);
    }

    int count() {
        return count;
    }

    long first() {
        return threads.isEmpty() ? NOBODY : threads.keySet().iterator().next();
    }

    long last() {
        if (!contains(newest)) {
            newest = threads.keySet().stream().reduce(NOBODY, (earlier, later) -> later);
        }
        return newest;
    }

    QueueState.Line snapshot(String name, LongFunction<String> names) {
        List<String> first = count == 0
                ? List.of()
                : threads.keySet().stream().limit(NAMED).map(names::apply).toList();
        return new QueueState.Line(name, first, count);
    }
}
