package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Required;
import dev.qtrace.viewer.trace.fields.Line;

/**
 * An element that a thread took at {@code since} and has kept, on a queue whose consumers put elements back. A {@code
 * lease} is the same in a resource pool that is no queue, and has a {@code blocker} in place of the queue.
 */
public record Held(
        int queue,
        int blocker,
        @Required long thread,
        @Required long time,
        @Required long since,
        int stack,
        boolean returned)
        implements TraceRecord {

    /** {@code pool} is the field that says where the element is from, which the line must have. */
    static Held from(Line line, String pool) {
        line.required(pool);
        return line.as(Held.class);
    }
}
