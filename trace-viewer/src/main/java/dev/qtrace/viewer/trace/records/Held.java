package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** An element that a thread took at {@code since} and has kept, on a queue whose consumers put elements back. */
public record Held(int queue, long thread, long time, long since, int stack, boolean returned) implements TraceRecord {

    static Held from(Line line) {
        return new Held(
                line.requiredInt(Field.QUEUE),
                line.required(Field.THREAD),
                line.required(Field.TIME),
                line.required(Field.SINCE),
                line.integer(Field.STACK),
                line.flag(Field.RETURNED));
    }
}
