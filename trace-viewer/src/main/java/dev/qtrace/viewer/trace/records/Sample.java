package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.OrUnknown;
import dev.qtrace.viewer.trace.fields.Field.Required;
import org.jspecify.annotations.Nullable;

/** Where a thread was. {@code cpu} is a share of one core, or {@link #UNKNOWN}. */
public record Sample(
        @Required long thread,
        @Required long time,
        @Amount long weight,
        @OrUnknown String state,
        int stack,
        int queue,
        @Nullable String op,
        @Nullable Reason reason,
        @Nullable String blocker,
        int on,
        long owner,
        @Nullable String via,
        @OrUnknown double cpu,
        @Nullable String task)
        implements TraceRecord {
    /** The kind of thing that the thread waited on; empty if none is known. */
    public String waitsOn() {
        return via != null ? via : blocker == null || state.equals("RUNNABLE") ? "" : "park";
    }
}
