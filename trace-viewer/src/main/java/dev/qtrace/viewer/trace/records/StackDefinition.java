package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;
import java.util.List;

/** A stack, innermost frame first. */
public record StackDefinition(int id, List<String> frames) implements TraceRecord {

    static StackDefinition from(Line line) {
        return new StackDefinition(line.requiredInt(Field.ID), line.frames());
    }
}
