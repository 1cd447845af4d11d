package dev.qtrace.viewer.model.steps;

import dev.qtrace.viewer.trace.records.Step;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.Consumer;

/** Puts steps in the order of their {@code seq}, holding back only as many as a late one could precede. */
final class StepSorter {
    /** About 150 MB of steps. */
    static final int MOST_HELD = 1_000_000;

    private final PriorityQueue<Step> held = new PriorityQueue<>(Comparator.comparingLong(Step::seq));
    private final long lateness;
    private final Consumer<Step> sorted;
    private long highest = Long.MIN_VALUE;

    /** @param lateness the most that a step's {@code seq} is below that of a step before it in the file */
    StepSorter(long lateness, Consumer<Step> sorted) {
        this.lateness = lateness;
        this.sorted = sorted;
    }

    void add(Step step) {
        held.add(step);
        highest = Math.max(highest, step.seq());
        while (!held.isEmpty()
                && (held.size() > MOST_HELD || highest - held.element().seq() >= lateness)) {
            sorted.accept(held.remove());
        }
    }

    void finish() {
        while (!held.isEmpty()) {
            sorted.accept(held.remove());
        }
    }
}
