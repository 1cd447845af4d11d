package dev.qtrace.viewer.model.steps;

import static dev.qtrace.viewer.trace.records.TraceRecord.UNKNOWN;

import dev.qtrace.viewer.trace.records.Step;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * A queue's depth: what the steps read from it or, where it keeps no count, what the finished calls add up to.
 *
 * <p>A call takes effect before it returns, so the sum lags. A bulk removal can free any number of places, and producers
 * can fill them, before its return tells how many. The depth is therefore unknown while one is under way. Other calls
 * move one element each, and the sum is then held between 0 and the capacity.
 */
final class DepthReplay {
    private static final String DRAIN = "drainTo";
    private static final Set<String> UNCOUNTED_REMOVALS = Set.of("clear", "removeIf", "removeAll", "retainAll");

    /** With any other result, a drain's sink threw or called the queue, and the return omits what the drain removed. */
    private static final Set<String> RESULTS_OF_COUNTED_DRAINS = Set.of("dequeued", "empty", "done");

    private final long capacity;

    /** By thread. A group of threads shares one id, so it can have several. */
    private final Map<Long, Integer> bulkRemovalsUnderWay = new HashMap<>();

    private long read = UNKNOWN;
    private boolean countable;
    private long counted;

    /**
     * @param countable whether the queue was empty before its first step, and none of its steps is missing
     * @param capacity not positive if the queue has no bound, or none that is known
     */
    DepthReplay(boolean countable, long capacity) {
        this.countable = countable;
        this.capacity = capacity > 0 ? capacity : Long.MAX_VALUE;
    }

    /** @param settled whether the step's reading is safe from having been overtaken by a step that sorts earlier */
    void apply(Step step, boolean settled) {
        if (step.depth() != UNKNOWN && (settled || read == UNKNOWN)) {
            read = step.depth();
        }
        String op = Objects.toString(step.op(), "");
        if (step.kind().equals("call") && (op.equals(DRAIN) || UNCOUNTED_REMOVALS.contains(op))) {
            bulkRemovalsUnderWay.merge(step.thread(), 1, Integer::sum);
        } else if (step.kind().equals("return")) {
            count(step, op);
        }
    }

    long depth() {
        if (read != UNKNOWN || !countable || !bulkRemovalsUnderWay.isEmpty()) {
            return read;
        }
        // A poll can return before the offer of its element does, and an offer before the poll that made room for it.
        return Math.max(0, Math.min(capacity, counted));
    }

    private void count(Step step, String op) {
        if (op.equals(DRAIN) || UNCOUNTED_REMOVALS.contains(op)) {
            bulkRemovalsUnderWay.computeIfPresent(step.thread(), (thread, calls) -> calls == 1 ? null : calls - 1);
        }
        String result = Objects.toString(step.result(), "");
        countable &= !op.equals(DRAIN) || RESULTS_OF_COUNTED_DRAINS.contains(result);
        long elements = Math.max(1, step.count());
        switch (result) {
            case "enqueued" -> counted += elements;
            case "dequeued", "removed" -> counted -= elements;
            default -> countable &= !UNCOUNTED_REMOVALS.contains(op);
        }
    }
}
