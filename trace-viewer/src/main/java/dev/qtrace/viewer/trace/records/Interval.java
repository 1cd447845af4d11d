package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.OrUnknown;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** What one queue did over a stretch of time. The depths may be {@link #UNKNOWN}. */
public record Interval(
        @Required int queue,
        @Required long start,
        @Amount long duration,
        Totals totals,
        @Amount @OrUnknown long depth,
        @Amount @OrUnknown long maxDepth,
        int waitingFull,
        int waitingEmpty,
        int waitingLock,
        int waitingDelay)
        implements Timed {}
