package dev.qtrace.viewer.trace;

import org.jspecify.annotations.Nullable;

/** The first line of each segment. {@code time} is when that segment began. */
public record Header(
        int format,
        String traceId,
        int segment,
        long time,
        @Nullable String startedAt,
        long pid,
        @Nullable String agent,
        @Nullable String java,
        @Nullable String vm,
        int cpus,
        @Nullable String detail,
        boolean attached,
        @Nullable String host,
        @Nullable String main)
        implements TraceRecord {

    static Header from(Line line) {
        return new Header(
                line.requiredInt(Field.FORMAT),
                line.textOrEmpty(Field.TRACE_ID),
                line.integer(Field.SEGMENT),
                line.number(Field.TIME),
                line.text(Field.STARTED_AT),
                line.number(Field.PID),
                line.text(Field.AGENT),
                line.text(Field.JAVA),
                line.text(Field.VM),
                line.integer(Field.CPUS),
                line.text(Field.DETAIL),
                line.flag(Field.ATTACHED),
                line.text(Field.HOST),
                line.text(Field.MAIN));
    }
}
