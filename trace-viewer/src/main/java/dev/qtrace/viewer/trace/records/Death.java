package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Required;
import org.jspecify.annotations.Nullable;

/** The end of a thread ({@code kind} is {@code thread}), or a failure that a future caught ({@code task}). */
public record Death(
        @Required long thread,
        @Required long time,
        @Required String kind,
        @Nullable String exception,
        @Nullable String message,
        int stack,
        @Nullable String cause,
        @Nullable String causeMessage,
        int causeStack,
        boolean unread)
        implements TraceRecord {}
