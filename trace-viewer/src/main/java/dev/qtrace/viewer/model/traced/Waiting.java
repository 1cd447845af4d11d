package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Wait;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Span;
import org.jspecify.annotations.Nullable;

/**
 * One wait of one thread on one queue, with what its record's ids stand for.
 *
 * @param record open if it had not ended when the trace, or the selected part of it, did
 */
public record Waiting(TracedThread thread, TracedQueue queue, CallStack stack, Wait record) {
    public Reason reason() {
        return record.reason();
    }

    public Span span() {
        return record.span();
    }

    public @Nullable String op() {
        return record.op();
    }

    /** For a lock wait, the operation in which the lock's holder was. */
    public @Nullable String holderOp() {
        return record.holderOp();
    }

    Waiting openUntil(long end) {
        return new Waiting(thread, queue, stack, record.openUntil(end));
    }
}
