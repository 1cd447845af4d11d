package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** The trace is whole up to {@code time}. The figures are changes since the last tick. */
public record Tick(
        @Required long time,
        @Amount long cpuNanos,
        @Amount long lostWaits,
        @Amount long lostStacks,
        @Amount long lostSteps,
        @Amount long lostEvents,
        @Amount long lostExceptions,
        @Amount long lostOperations)
        implements TraceRecord {}
