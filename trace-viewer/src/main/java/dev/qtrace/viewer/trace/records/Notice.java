package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** Something that the agent wants the user to know. */
public record Notice(long time, String code, String message) implements TraceRecord {

    static Notice from(Line line) {
        return new Notice(line.number(Field.TIME), line.textOrEmpty(Field.CODE), line.textOrEmpty(Field.MESSAGE));
    }
}
