package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** A child process's pipe has been full for {@code duration}. */
public record Unread(
        @Required int blocker,
        @Required long time,
        @Amount long duration,
        @Required String name,
        long thread) implements TraceRecord {}
