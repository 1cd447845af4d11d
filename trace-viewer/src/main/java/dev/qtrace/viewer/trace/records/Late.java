package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** A timer's or scheduled pool's next task has been due for {@code duration}. */
public record Late(long time, long duration, String task, int queue, int blocker, long thread) implements TraceRecord {

    static Late from(Line line) {
        return new Late(
                line.required(Field.TIME),
                line.amount(Field.DURATION),
                line.requiredText(Field.TASK),
                line.integer(Field.QUEUE),
                line.integer(Field.BLOCKER),
                line.number(Field.THREAD));
    }
}
