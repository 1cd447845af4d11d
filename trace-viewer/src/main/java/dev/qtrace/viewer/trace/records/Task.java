package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** A sampled task of a pool, which stands for {@code weight} tasks. {@code start} is when its worker took it. */
public record Task(
        @Required int queue,
        @Required long thread,
        @Required long start,
        @Amount long queuedNanos,
        @Amount long duration,
        @Amount long weight)
        implements Timed {

    public Task {
        weight = Math.max(1, weight);
    }

    /** From its submission to its end. */
    public long latency() {
        return queuedNanos + duration;
    }
}
