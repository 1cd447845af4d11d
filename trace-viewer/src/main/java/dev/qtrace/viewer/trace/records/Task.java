package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** A sampled task of a pool, which stands for {@code weight} tasks. {@code start} is when its worker took it. */
public record Task(int queue, long thread, long start, long queuedNanos, long duration, long weight)
        implements TraceRecord {

    public long end() {
        return start + duration;
    }

    /** From its submission to its end. */
    public long latency() {
        return queuedNanos + duration;
    }

    static Task from(Line line) {
        return new Task(
                line.requiredInt(Field.QUEUE),
                line.required(Field.THREAD),
                line.required(Field.START),
                line.amount(Field.QUEUED_NANOS),
                line.amount(Field.DURATION),
                Math.max(1, line.amount(Field.WEIGHT)));
    }
}
