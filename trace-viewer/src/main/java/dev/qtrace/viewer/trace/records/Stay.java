package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** One long wait, sleep or native call outside a queue. One that is not open ends the open one with its thread and start. */
public record Stay(
        long thread,
        long start,
        long duration,
        String state,
        int stack,
        int on,
        long owner,
        int queue,
        int peer,
        int port,
        boolean accepted,
        boolean self,
        boolean open,
        boolean beforeAttach)
        implements TraceRecord {
    public long end() {
        return start + duration;
    }

    static Stay from(Line line) {
        return new Stay(
                line.required(Field.THREAD),
                line.required(Field.START),
                line.amount(Field.DURATION),
                line.requiredText(Field.STATE),
                line.integer(Field.STACK),
                line.integer(Field.ON),
                line.number(Field.OWNER),
                line.integer(Field.QUEUE),
                line.integer(Field.PEER),
                line.integer(Field.PORT),
                line.flag(Field.ACCEPTED),
                line.flag(Field.SELF),
                line.flag(Field.OPEN),
                line.flag(Field.BEFORE_ATTACH));
    }
}
