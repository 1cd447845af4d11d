package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** One sampled element, which stands for {@code weight} elements. */
public record TimeInQueue(
        @Required int queue,
        @Required long start,
        @Amount long duration,
        @Amount long weight,
        boolean open) implements Timed {}
