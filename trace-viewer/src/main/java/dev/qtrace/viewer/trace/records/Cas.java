package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** The CASes at one site in a queue's code since the last such record. */
public record Cas(int queue, long time, String site, long attempts, long failures) implements TraceRecord {

    static Cas from(Line line) {
        return new Cas(
                line.requiredInt(Field.QUEUE),
                line.required(Field.TIME),
                line.textOrEmpty(Field.SITE),
                line.amount(Field.ATTEMPTS),
                line.amount(Field.FAILURES));
    }
}
