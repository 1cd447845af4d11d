package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;
import org.jspecify.annotations.Nullable;

/** Where a thread was. {@code cpu} is a share of one core, or {@link #UNKNOWN}. */
public record Sample(
        long thread,
        long time,
        long weight,
        String state,
        int stack,
        int queue,
        @Nullable String op,
        @Nullable Reason reason,
        @Nullable String blocker,
        int on,
        long owner,
        @Nullable String via,
        double cpu,
        @Nullable String task)
        implements TraceRecord {

    static Sample from(Line line) {
        return new Sample(
                line.required(Field.THREAD),
                line.required(Field.TIME),
                line.amount(Field.WEIGHT),
                line.textOrEmpty(Field.STATE),
                line.integer(Field.STACK),
                line.integer(Field.QUEUE),
                line.text(Field.OP),
                Reason.from(line),
                line.text(Field.BLOCKER),
                line.integer(Field.ON),
                line.number(Field.OWNER),
                line.text(Field.VIA),
                line.share(Field.CPU),
                line.text(Field.TASK));
    }
}
