package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Operations;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The fields that {@code wait} and {@code open} records share. */
final class WaitRecord {
    final ThreadRow thread;
    final QueueRow queue;
    final int reason;
    final long start;
    String operation = "";
    long holder;
    int holderOperation;
    boolean beforeAttach;

    @Nullable
    Frames stack;

    WaitRecord(ThreadRow thread, QueueRow queue, int reason, long start) {
        this.thread = thread;
        this.queue = queue;
        this.reason = reason;
        this.start = start;
    }

    void writeOpen(Trace trace, long now) throws IOException {
        begin(trace, "open", now).flag("beforeAttach", beforeAttach).end();
    }

    void writeEnded(Trace trace, long end, long wokenBy) throws IOException {
        long waker = trace.threads.define(wokenBy);
        begin(trace, "wait", end).optional("wokenBy", waker).end();
    }

    private TraceWriter begin(Trace trace, String type, long end) throws IOException {
        long threadId = thread.define(trace.out);
        int queueId = queue.define(trace);
        long holderId = trace.threads.define(holder);
        int stackId = trace.stacks.define(stack);
        return trace.out
                .begin(type)
                .put("thread", threadId)
                .put("queue", queueId)
                .put("reason", Tally.REASONS[reason])
                .put("start", start)
                .put("duration", Math.max(end - start, 0))
                .optional("op", operation)
                .optional("holder", holderId)
                .optional("holderOp", Operations.name(holderOperation))
                .optional("stack", stackId);
    }
}
