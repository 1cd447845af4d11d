package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Required;
import org.jspecify.annotations.Nullable;

/** Code that can play a role for a queue or blocker, as its bytecode shows. */
public record CodeRole(
        int queue,
        int blocker,
        @Required String role,
        @Required String frame,
        @Nullable String op,
        int calls,
        int loopEnd,
        boolean guessed,
        boolean onExit,
        boolean returns,
        boolean inFinally,
        boolean reference)
        implements TraceRecord {}
