package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;
import org.jspecify.annotations.Nullable;

/** A wait that has lasted {@code duration} so far. A {@link Wait} with the same thread and start ends it. */
public record OpenWait(
        long thread,
        int queue,
        Reason reason,
        long start,
        long duration,
        @Nullable String op,
        long holder,
        @Nullable String holderOp,
        int stack,
        boolean beforeAttach)
        implements TraceRecord {

    public long end() {
        return start + duration;
    }

    static OpenWait from(Line line) {
        return new OpenWait(
                line.required(Field.THREAD),
                line.requiredInt(Field.QUEUE),
                Reason.requiredFrom(line),
                line.required(Field.START),
                line.amount(Field.DURATION),
                line.text(Field.OP),
                line.number(Field.HOLDER),
                line.text(Field.HOLDER_OP),
                line.integer(Field.STACK),
                line.flag(Field.BEFORE_ATTACH));
    }
}
