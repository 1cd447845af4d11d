package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** Where the classes of a package outside the JDK came from. */
public record Origin(String packageName, String source, boolean directory) implements TraceRecord {

    static Origin from(Line line) {
        return new Origin(line.textOrEmpty(Field.PACKAGE), line.textOrEmpty(Field.SOURCE), line.flag(Field.DIRECTORY));
    }
}
