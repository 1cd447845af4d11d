package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** A walk of the heap has ended; unless it is {@code complete}, because its budget ran out. */
public record SurveyEnd(long time, long duration, long objects, boolean complete) implements TraceRecord {

    static SurveyEnd from(Line line) {
        return new SurveyEnd(
                line.required(Field.TIME),
                line.amount(Field.DURATION),
                line.amount(Field.OBJECTS),
                line.flag(Field.COMPLETE));
    }
}
