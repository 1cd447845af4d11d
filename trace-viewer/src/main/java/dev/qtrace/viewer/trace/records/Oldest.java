package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** At {@code time}, a queue's oldest sampled element had been queued for {@code duration}. */
public record Oldest(int queue, long time, long duration) implements TraceRecord {

    static Oldest from(Line line) {
        return new Oldest(line.requiredInt(Field.QUEUE), line.required(Field.TIME), line.amount(Field.DURATION));
    }
}
