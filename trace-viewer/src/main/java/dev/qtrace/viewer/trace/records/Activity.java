package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** One thread's share of a queue's totals. */
public record Activity(
        @Required int queue,
        @Required long thread,
        @Required long start,
        @Amount long duration,
        Totals totals) implements Timed {}
