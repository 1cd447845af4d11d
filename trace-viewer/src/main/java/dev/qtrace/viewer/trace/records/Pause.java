package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** A stop of the whole JVM by the collector. {@code thread} asked for it with {@code System.gc}. */
public record Pause(
        @Required long start,
        @Amount long duration,
        @Amount long heapUsed,
        @Amount long heapMax,
        long thread,
        int stack)
        implements Timed {}
