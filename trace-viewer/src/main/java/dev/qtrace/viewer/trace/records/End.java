package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** The last line of a trace that was not cut off. */
public record End(long time, String reason) implements TraceRecord {

    static End from(Line line) {
        return new End(line.required(Field.TIME), line.textOrEmpty(Field.REASON));
    }
}
