package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;
import org.jspecify.annotations.Nullable;

/** A queue. A later one replaces an earlier one. {@code capacity} is {@link #UNKNOWN} if unbounded or unknown. */
public record QueueDefinition(
        int id,
        String className,
        String family,
        String order,
        long time,
        long capacity,
        int stack,
        @Nullable String variable,
        @Nullable String pool,
        @Nullable String rejectPolicy,
        int within,
        boolean linearSize,
        boolean partial,
        long folded,
        boolean depthOnly,
        boolean uncounted,
        boolean inferred,
        boolean plain,
        @Nullable String path,
        @Nullable String owner,
        @Nullable String via)
        implements TraceRecord {

    static QueueDefinition from(Line line) {
        return new QueueDefinition(
                line.requiredInt(Field.ID),
                line.requiredText(Field.CLASS),
                line.textOrEmpty(Field.FAMILY),
                line.textOrEmpty(Field.ORDER),
                line.number(Field.TIME),
                line.amountOrUnknown(Field.CAPACITY),
                line.integer(Field.STACK),
                line.text(Field.VARIABLE),
                line.text(Field.POOL),
                line.text(Field.REJECT_POLICY),
                line.integer(Field.WITHIN),
                line.flag(Field.LINEAR_SIZE),
                line.flag(Field.PARTIAL),
                line.number(Field.FOLDED),
                line.flag(Field.DEPTH_ONLY),
                line.flag(Field.UNCOUNTED),
                line.flag(Field.INFERRED),
                line.flag(Field.PLAIN),
                line.text(Field.PATH),
                line.text(Field.OWNER),
                line.text(Field.VIA));
    }
}
