package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Required;
import org.jspecify.annotations.Nullable;

/** An exception that the survey found in a failed future. */
public record Failure(
        @Required long time,
        @Required String exception,
        int stack,
        @Nullable String cause,
        int causeStack,
        @Nullable String path)
        implements TraceRecord {}
