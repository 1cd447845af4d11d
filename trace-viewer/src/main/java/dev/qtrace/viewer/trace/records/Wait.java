package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;
import org.jspecify.annotations.Nullable;

/** A wait that ended. */
public record Wait(
        long thread,
        int queue,
        Reason reason,
        long start,
        long duration,
        @Nullable String op,
        long wokenBy,
        long holder,
        @Nullable String holderOp,
        int stack)
        implements TraceRecord {

    public long end() {
        return start + duration;
    }

    static Wait from(Line line) {
        return new Wait(
                line.required(Field.THREAD),
                line.requiredInt(Field.QUEUE),
                Reason.requiredFrom(line),
                line.required(Field.START),
                line.amount(Field.DURATION),
                line.text(Field.OP),
                line.number(Field.WOKEN_BY),
                line.number(Field.HOLDER),
                line.text(Field.HOLDER_OP),
                line.integer(Field.STACK));
    }
}
