package dev.qtrace.viewer.model.steps;

import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.values.Frame;
import java.util.StringJoiner;

/**
 * A queue that has steps.
 *
 * @param description its class, capacity and creation site
 * @param capacity may be {@link TraceRecord#UNKNOWN}
 */
public record ReplayedQueue(int id, String name, String description, long capacity) {
    static ReplayedQueue of(TracedQueue queue) {
        StringJoiner description = new StringJoiner(", ").add(Frame.simpleName(queue.className()));
        if (queue.capacity() > 0) {
            description.add("capacity " + queue.capacity());
        }
        queue.creator().ifPresent(frame -> description.add(frame.location()));
        if (queue.definition().folded() > 0) {
            description.add("many short-lived queues as one, so the state shown mixes theirs");
        }
        return new ReplayedQueue(queue.id(), queue.name(), description.toString(), queue.capacity());
    }

    static ReplayedQueue undefined(int id) {
        return new ReplayedQueue(id, "queue " + id, "not defined in the trace", TraceRecord.UNKNOWN);
    }
}
