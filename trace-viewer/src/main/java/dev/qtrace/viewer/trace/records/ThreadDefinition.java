package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** A thread, or with a negative id a group of folded threads. A later one replaces an earlier one. */
public record ThreadDefinition(long id, String name, boolean virtual, boolean daemon, boolean group)
        implements TraceRecord {

    static ThreadDefinition from(Line line) {
        return new ThreadDefinition(
                line.required(Field.ID),
                line.textOrEmpty(Field.NAME),
                line.flag(Field.VIRTUAL),
                line.flag(Field.DAEMON),
                line.flag(Field.GROUP));
    }
}
