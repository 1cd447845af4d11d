package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;
import org.jspecify.annotations.Nullable;

/** A thread made {@code count} exceptions of one class in that time. The stacks and the cause are those of the latest. */
public record Thrown(
        @Required long thread,
        @Required long start,
        @Amount long duration,
        @Amount long count,
        @Required String exception,
        int stack,
        @Nullable String cause,
        int causeStack)
        implements Timed {}
