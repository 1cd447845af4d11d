package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** A sampled call that released a blocker. */
public record Release(int blocker, long thread, long time, int stack) implements TraceRecord {

    static Release from(Line line) {
        return new Release(
                line.requiredInt(Field.BLOCKER),
                line.required(Field.THREAD),
                line.required(Field.TIME),
                line.integer(Field.STACK));
    }
}
