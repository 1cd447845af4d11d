package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;
import org.jspecify.annotations.Nullable;

/** One step inside a queue, in a {@code detail=full} trace. {@code depth} and {@code slots} may be {@link #UNKNOWN}. */
public record Step(
        long seq,
        long time,
        long thread,
        int queue,
        String kind,
        @Nullable String op,
        @Nullable String result,
        long element,
        long count,
        @Nullable String name,
        long holder,
        @Nullable Reason reason,
        long timeout,
        long target,
        long wokenBy,
        boolean won,
        long depth,
        long slots)
        implements TraceRecord {

    static Step from(Line line) {
        return new Step(
                line.required(Field.SEQ),
                line.required(Field.TIME),
                line.required(Field.THREAD),
                line.requiredInt(Field.QUEUE),
                line.requiredText(Field.KIND),
                line.text(Field.OP),
                line.text(Field.RESULT),
                line.number(Field.ELEMENT),
                line.amount(Field.COUNT),
                line.text(Field.NAME),
                line.number(Field.HOLDER),
                Reason.from(line),
                line.number(Field.TIMEOUT),
                line.number(Field.TARGET),
                line.number(Field.WOKEN_BY),
                line.flag(Field.WON),
                line.amountOrUnknown(Field.DEPTH),
                line.amountOrUnknown(Field.SLOTS));
    }
}
