package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;
import org.jspecify.annotations.Nullable;

/** A sampled call. {@code role} is {@code producer}, {@code consumer} or {@code observer}. */
public record Site(
        int queue,
        long thread,
        long time,
        String role,
        String op,
        int stack,
        @Nullable String element,
        boolean reused) implements TraceRecord {

    static Site from(Line line) {
        return new Site(
                line.requiredInt(Field.QUEUE),
                line.required(Field.THREAD),
                line.required(Field.TIME),
                line.requiredText(Field.ROLE),
                line.textOrEmpty(Field.OP),
                line.integer(Field.STACK),
                line.text(Field.ELEMENT),
                line.flag(Field.REUSED));
    }
}
