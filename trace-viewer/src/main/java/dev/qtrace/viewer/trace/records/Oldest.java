package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** At {@code time}, a queue's oldest sampled element had been queued for {@code duration}. */
public record Oldest(
        @Required int queue, @Required long time, @Amount long duration) implements TraceRecord {}
