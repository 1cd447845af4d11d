package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** How often {@code thread} woke a waiter of a blocker. A queue has its own counts, so there {@code blocker} is 0. */
public record Wake(int blocker, long thread, long start, long duration, long count) implements TraceRecord {

    static Wake from(Line line) {
        return new Wake(
                line.integer(Field.BLOCKER),
                line.required(Field.WOKEN_BY),
                line.required(Field.START),
                line.amount(Field.DURATION),
                line.amount(Field.COUNT));
    }
}
