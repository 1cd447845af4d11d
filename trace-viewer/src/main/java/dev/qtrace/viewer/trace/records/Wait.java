package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;
import org.jspecify.annotations.Nullable;

/** A wait that ended. */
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
        int stack)
        implements Timed {}
