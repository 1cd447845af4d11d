package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** One sampled element, which stands for {@code weight} elements. */
public record TimeInQueue(int queue, long start, long duration, long weight, boolean open) implements TraceRecord {

    public long end() {
        return start + duration;
    }

    static TimeInQueue from(Line line) {
        return new TimeInQueue(
                line.requiredInt(Field.QUEUE),
                line.required(Field.START),
                line.amount(Field.DURATION),
                line.amount(Field.WEIGHT),
                line.flag(Field.OPEN));
    }
}
