package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.OrUnknown;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** What one queue did over a stretch of time. The depths may be {@link #UNKNOWN}. If it is {@code uncounted}, the totals lack
 * its operations, and {@code moved} tells whether its fields changed. {@code completed} is from the fields of its pool. */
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
        int waitingDelay,
        @Amount long completed,
        boolean uncounted,
        boolean moved)
        implements Timed {}
