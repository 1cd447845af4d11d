package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;
import org.jspecify.annotations.Nullable;

/** A wait in a queue. One that is {@code open} has lasted {@code duration} so far, and one with the same thread and start ends it. */
public record Wait(
        @Required long thread,
        @Required int queue,
        @Required Reason reason,
        @Required long start,
        @Amount long duration,
        @Nullable String op,
        long wokenBy,
        long holder,
        @Nullable String holderOp,
        int stack,
        boolean open,
        boolean beforeAttach)
        implements Timed {}
