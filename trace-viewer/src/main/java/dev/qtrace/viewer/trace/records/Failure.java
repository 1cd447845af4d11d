package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;
import org.jspecify.annotations.Nullable;

/** An exception that the survey found in a failed future. */
public record Failure(
        long time,
        String exception,
        int stack,
        @Nullable String cause,
        int causeStack,
        @Nullable String path) implements TraceRecord {

    static Failure from(Line line) {
        return new Failure(
                line.required(Field.TIME),
                line.requiredText(Field.EXCEPTION),
                line.integer(Field.STACK),
                line.text(Field.CAUSE),
                line.integer(Field.CAUSE_STACK),
                line.text(Field.PATH));
    }
}
