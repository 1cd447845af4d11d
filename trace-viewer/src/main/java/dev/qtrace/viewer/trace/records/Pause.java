package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** A stop of the whole JVM by the collector. {@code thread} asked for it with {@code System.gc}. */
public record Pause(long start, long duration, long heapUsed, long heapMax, long thread, int stack)
        implements TraceRecord {

    static Pause from(Line line) {
        return new Pause(
                line.required(Field.START),
                line.amount(Field.DURATION),
                line.amount(Field.HEAP_USED),
                line.amount(Field.HEAP_MAX),
                line.number(Field.THREAD),
                line.integer(Field.STACK));
    }
}
