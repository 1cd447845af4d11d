package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Named;
import dev.qtrace.viewer.trace.fields.Field.OrUnknown;
import dev.qtrace.viewer.trace.fields.Field.Required;
import org.jspecify.annotations.Nullable;

/** A queue. A later one replaces an earlier one. {@code capacity} is {@link #UNKNOWN} if unbounded or unknown. */
public record QueueDefinition(
        @Required int id,
        @Named("class") @Required String className,
        @OrUnknown String family,
        @OrUnknown String order,
        long time,
        @Amount @OrUnknown long capacity,
        int stack,
        @Nullable String variable,
        @Nullable String pool,
        @Nullable String rejectPolicy,
        int within,
        boolean linearSize,
        boolean partial,
        long folded,
        boolean depthOnly,
        boolean uncounted,
        boolean inferred,
        boolean plain,
        boolean outside,
        boolean gated,
        @Nullable String path,
        @Nullable String owner,
        @Nullable String via)
        implements TraceRecord {
    /** Whether its totals are of all its operations and waits. */
    public boolean isCounted() {
        return !depthOnly && !gated;
    }
}
