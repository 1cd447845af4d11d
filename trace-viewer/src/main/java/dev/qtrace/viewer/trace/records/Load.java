package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** The CPU time that the process got, and that its threads wanted and did not get. */
public record Load(long start, long duration, long cpuNanos, long runQueueNanos, long throttledNanos)
        implements TraceRecord {

    static Load from(Line line) {
        return new Load(
                line.required(Field.START),
                line.amount(Field.DURATION),
                line.amount(Field.CPU_NANOS),
                line.amount(Field.RUN_QUEUE_NANOS),
                line.amount(Field.THROTTLED_NANOS));
    }
}
