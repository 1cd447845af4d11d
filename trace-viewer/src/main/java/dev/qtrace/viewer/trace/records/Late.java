package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** A timer's or scheduled pool's next task has been due for {@code duration}. */
public record Late(
        @Required long time,
        @Amount long duration,
        @Required String task,
        int queue,
        int blocker,
        long thread) implements TraceRecord {}
