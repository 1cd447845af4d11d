package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;
import org.jspecify.annotations.Nullable;

/** A wait that has lasted {@code duration} so far. A {@link Wait} with the same thread and start ends it. */
public record OpenWait(
        @Required long thread,
        @Required int queue,
        @Required Reason reason,
        @Required long start,
        @Amount long duration,
        @Nullable String op,
        long holder,
        @Nullable String holderOp,
        int stack,
        boolean beforeAttach)
        implements Timed {}
