package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** The unfinished futures to which stages were attached at one site. One that is not open ends the open one with its thread and start. */
public record Pending(
        long thread,
        long start,
        long duration,
        int stack,
        long count,
        long latest,
        long collected,
        long finished,
        boolean open)
        implements TraceRecord {

    static Pending from(Line line) {
        return new Pending(
                line.required(Field.THREAD),
                line.required(Field.START),
                line.amount(Field.DURATION),
                line.integer(Field.STACK),
                line.amount(Field.COUNT),
                line.amount(Field.LATEST),
                line.amount(Field.COLLECTED),
                line.amount(Field.FINISHED),
                line.flag(Field.OPEN));
    }
}
