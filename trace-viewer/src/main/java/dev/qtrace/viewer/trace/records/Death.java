package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;
import org.jspecify.annotations.Nullable;

/** The end of a thread ({@code kind} is {@code thread}), or a failure that a future caught ({@code task}). */
public record Death(
        long thread,
        long time,
        String kind,
        @Nullable String exception,
        @Nullable String message,
        int stack,
        @Nullable String cause,
        @Nullable String causeMessage,
        int causeStack,
        boolean unread)
        implements TraceRecord {

    static Death from(Line line) {
        return new Death(
                line.required(Field.THREAD),
                line.required(Field.TIME),
                line.requiredText(Field.KIND),
                line.text(Field.EXCEPTION),
                line.text(Field.MESSAGE),
                line.integer(Field.STACK),
                line.text(Field.CAUSE),
                line.text(Field.CAUSE_MESSAGE),
                line.integer(Field.CAUSE_STACK),
                line.flag(Field.UNREAD));
    }
}
