package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;
import org.jspecify.annotations.Nullable;

/** Code that can play a role for a queue or blocker, as its bytecode shows. */
public record CodeRole(
        int queue,
        int blocker,
        String role,
        String frame,
        @Nullable String op,
        int calls,
        int loopEnd,
        boolean guessed,
        boolean onExit,
        boolean returns,
        boolean inFinally,
        boolean reference)
        implements TraceRecord {

    static CodeRole from(Line line) {
        return new CodeRole(
                line.integer(Field.QUEUE),
                line.integer(Field.BLOCKER),
                line.requiredText(Field.ROLE),
                line.requiredText(Field.FRAME),
                line.text(Field.OP),
                line.integer(Field.CALLS),
                line.integer(Field.LOOP_END),
                line.flag(Field.GUESSED),
                line.flag(Field.ON_EXIT),
                line.flag(Field.RETURNS),
                line.flag(Field.IN_FINALLY),
                line.flag(Field.REFERENCE));
    }
}
