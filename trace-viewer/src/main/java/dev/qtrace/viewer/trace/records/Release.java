package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Required;

/** A sampled call that released a blocker. */
public record Release(
        @Required int blocker,
        @Required long thread,
        @Required long time,
        int stack) implements TraceRecord {}
