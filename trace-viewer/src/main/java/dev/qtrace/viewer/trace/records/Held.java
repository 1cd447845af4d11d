package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;

/** An element that a thread took at {@code since} and has kept, on a queue whose consumers put elements back.
 * A {@code lease} is the same in a resource pool that is no queue, and has a {@code blocker} in place of the queue. */
public record Held(int queue, int blocker, long thread, long time, long since, int stack, boolean returned)
        implements TraceRecord {

    static Held from(Line line, boolean lease) {
        return new Held(
                lease ? 0 : line.requiredInt(Field.QUEUE),
                lease ? line.requiredInt(Field.BLOCKER) : 0,
                line.required(Field.THREAD),
                line.required(Field.TIME),
                line.required(Field.SINCE),
                line.integer(Field.STACK),
                line.flag(Field.RETURNED));
    }
}
