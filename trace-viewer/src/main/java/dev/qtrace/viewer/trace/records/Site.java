package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.OrUnknown;
import dev.qtrace.viewer.trace.fields.Field.Required;
import org.jspecify.annotations.Nullable;

/** A sampled call. {@code role} is {@code producer}, {@code consumer} or {@code observer}. */
public record Site(
        @Required int queue,
        @Required long thread,
        @Required long time,
        @Required String role,
        @OrUnknown String op,
        int stack,
        @Nullable String element,
        boolean reused)
        implements TraceRecord {}
