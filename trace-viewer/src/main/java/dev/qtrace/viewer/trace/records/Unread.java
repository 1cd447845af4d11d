package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** A child process's pipe has been full for {@code duration}. */
public record Unread(int blocker, long time, long duration, String name, long thread) implements TraceRecord {

    static Unread from(Line line) {
        return new Unread(
                line.requiredInt(Field.BLOCKER),
                line.required(Field.TIME),
                line.amount(Field.DURATION),
                line.requiredText(Field.NAME),
                line.number(Field.THREAD));
    }
}
