package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.OrUnknown;
import dev.qtrace.viewer.trace.fields.Field.Required;
import org.jspecify.annotations.Nullable;

/** One step inside a queue, in a {@code detail=full} trace. {@code depth} and {@code slots} may be {@link #UNKNOWN}. */
public record Step(
        @Required long seq,
        @Required long time,
        @Required long thread,
        @Required int queue,
        @Required String kind,
        @Nullable String op,
        @Nullable String result,
        long element,
        @Amount long count,
        @Nullable String name,
        long holder,
        @Nullable Reason reason,
        long timeout,
        long target,
        long wokenBy,
        boolean won,
        @Amount @OrUnknown long depth,
        @Amount @OrUnknown long slots)
        implements TraceRecord {}
