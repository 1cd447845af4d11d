package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Span;
import org.jspecify.annotations.Nullable;

/**
 * One wait of one thread on one queue.
 *
 * @param open it had not ended when the trace, or the selected part of it, did
 * @param holder for a lock wait, the id of the thread that had the lock; 0 if unknown
 */
public record Waiting(
        TracedThread thread,
        TracedQueue queue,
        Reason reason,
        Span span,
        @Nullable String op,
        CallStack stack,
        long holder,
        @Nullable String holderOp,
        boolean open,
        boolean beforeAttach) {

    Waiting openUntil(long end) {
        return new Waiting(
                thread, queue, reason, new Span(span.start(), end), op, stack, holder, holderOp, true, beforeAttach);
    }
}
