package dev.qtrace.viewer.model.steps;

import static dev.qtrace.viewer.trace.records.TraceRecord.UNKNOWN;

import dev.qtrace.viewer.trace.records.Step;
import java.util.Objects;
import java.util.Set;

/** A queue's depth: what the steps read from it or, where it keeps no count, what the finished calls add up to. */
final class DepthReplay {
    private static final Set<String> UNCOUNTED_REMOVALS = Set.of("clear", "removeIf", "removeAll", "retainAll");

    private long read = UNKNOWN;
    private boolean countable;
    private long counted;

    /** @param countable whether the queue was empty before its first step, and none of its steps is missing */
    DepthReplay(boolean countable) {
        this.countable = countable;
    }

    /** @param settled whether the step's reading is safe from having been overtaken by a step that sorts earlier */
    void apply(Step step, boolean settled) {
        if (step.depth() != UNKNOWN && (settled || read == UNKNOWN)) {
            read = step.depth();
        }
        if (!step.kind().equals("return")) {
            return;
        }
        long elements = Math.max(1, step.count());
        switch (Objects.toString(step.result(), "")) {
            case "enqueued" -> counted += elements;
            case "dequeued", "removed" -> counted -= elements;
            default -> countable &= !UNCOUNTED_REMOVALS.contains(Objects.toString(step.op(), ""));
        }
    }

    long depth() {
        // A poll can return before the offer of its element does.
        return read == UNKNOWN && countable ? Math.max(0, counted) : read;
    }
}
