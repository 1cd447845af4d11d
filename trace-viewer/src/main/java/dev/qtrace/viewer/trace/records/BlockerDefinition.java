package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;
import org.jspecify.annotations.Nullable;

/** Something other than a queue that threads wait on. A later one replaces an earlier one. */
public record BlockerDefinition(
        int id,
        String kind,
        String className,
        long time,
        int stack,
        @Nullable String path,
        @Nullable String owner,
        @Nullable String via,
        long folded,
        int into)
        implements TraceRecord {

    static BlockerDefinition from(Line line) {
        return new BlockerDefinition(
                line.requiredInt(Field.ID),
                line.requiredText(Field.KIND),
                line.requiredText(Field.CLASS),
                line.number(Field.TIME),
                line.integer(Field.STACK),
                line.text(Field.PATH),
                line.text(Field.OWNER),
                line.text(Field.VIA),
                line.number(Field.FOLDED),
                line.integer(Field.INTO));
    }
}
