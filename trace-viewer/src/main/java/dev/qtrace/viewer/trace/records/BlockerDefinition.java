package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Named;
import dev.qtrace.viewer.trace.fields.Field.Required;
import org.jspecify.annotations.Nullable;

/** Something other than a queue that threads wait on. A later one replaces an earlier one. */
public record BlockerDefinition(
        @Required int id,
        @Required String kind,
        @Named("class") @Required String className,
        long time,
        int stack,
        @Nullable String path,
        @Nullable String owner,
        @Nullable String via,
        long folded,
        int into)
        implements TraceRecord {}
