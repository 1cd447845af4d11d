package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** The trace is whole up to {@code time}. The figures are changes since the last tick. */
public record Tick(
        long time, long cpuNanos, long lostWaits, long lostStacks, long lostSteps, long lostEvents, long lostOperations)
        implements TraceRecord {

    static Tick from(Line line) {
        return new Tick(
                line.required(Field.TIME),
                line.amount(Field.CPU_NANOS),
                line.amount(Field.LOST_WAITS),
                line.amount(Field.LOST_STACKS),
                line.amount(Field.LOST_STEPS),
                line.amount(Field.LOST_EVENTS),
                line.amount(Field.LOST_OPERATIONS));
    }
}
