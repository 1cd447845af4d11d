package dev.qtrace.viewer.model.steps;

import dev.qtrace.viewer.trace.records.Step;
import org.jspecify.annotations.Nullable;

/**
 * One step, told.
 *
 * @param thread the name of the step's thread
 * @param words what that thread does, such as {@code gets the lock}
 * @param after the step's queue once it is done
 * @param gap on the first step of a stretch in which steps were lost, a sentence that says so
 */
public record ReplayedStep(
        Step step,
        String thread,
        String words,
        QueueState after,
        @Nullable String gap) {}
