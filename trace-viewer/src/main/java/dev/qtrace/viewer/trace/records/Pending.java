package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** The unfinished futures to which stages were attached at one site. One that is not open ends the open one with its thread and start. */
public record Pending(
        @Required long thread,
        @Required long start,
        @Amount long duration,
        int stack,
        @Amount long count,
        @Amount long latest,
        @Amount long collected,
        @Amount long finished,
        boolean open)
        implements Timed {}
