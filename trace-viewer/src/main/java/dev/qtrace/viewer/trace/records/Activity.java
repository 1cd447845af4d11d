package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** One thread's share of a queue's totals. */
public record Activity(int queue, long thread, long start, long duration, Counts counts) implements TraceRecord {

    public long end() {
        return start + duration;
    }

    static Activity from(Line line) {
        return new Activity(
                line.requiredInt(Field.QUEUE),
                line.required(Field.THREAD),
                line.required(Field.START),
                line.amount(Field.DURATION),
                Counts.from(line));
    }
}
