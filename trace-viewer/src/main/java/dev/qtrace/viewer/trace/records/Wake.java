package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Named;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** How often {@code thread} woke a waiter of a blocker. A queue has its own counts, so there {@code blocker} is 0. */
public record Wake(
        int blocker,
        @Named("wokenBy") @Required long thread,
        @Required long start,
        @Amount long duration,
        @Amount long count)
        implements Timed {}
