package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.output.TraceWriter;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The fields that {@code wait} and {@code open} records share. */
public final class WaitRecord {
    public final RecordedThread thread;
    public final RecordedQueue queue;
    public final int reason;
    public final long start;
    public String operation = "";
    public long holder;
    public int holderOperation;
    public boolean beforeAttach;

    /** The pool whose task the thread has in hand. */
    public @Nullable RecordedQueue taskOf;

    public @Nullable Frames stack;

    /** When and in which segment it was last written as open. */
    private long writtenAt;

    public int segment = -1;

    public WaitRecord(RecordedThread thread, RecordedQueue queue, int reason, long start) {
        this.thread = thread;
        this.queue = queue;
        this.reason = reason;
        this.start = start;
    }

    /** Whether it holds a producer up, or a thread at the lock. An idle consumer's wait is of less interest. */
    public boolean isUrgent() {
        return reason == WaitReason.FULL || reason == WaitReason.LOCK;
    }

    /** Writes it as open if this segment lacks it, or once a second. Returns whether it did. */
    public boolean remind(Trace trace, long now, boolean urgent, boolean finishing) throws IOException {
        boolean missing = segment != trace.out.segment();
        boolean due = (missing || now - writtenAt >= (finishing ? 1 : Nanos.SECOND))
                && trace.out.admits(missing || urgent ? Ration.SAMPLES : Ration.REMINDERS);
        if (due) {
            writeOpen(trace, now);
        }
        return due;
    }

    private void writeOpen(Trace trace, long now) throws IOException {
        if (stack != null && reason == WaitReason.FULL) {
            queue.producerWait = stack;
        } else if (stack != null && reason == WaitReason.EMPTY) {
            queue.consumerWait = stack;
        }
        begin(trace, "open", now).flag("beforeAttach", beforeAttach).end();
        writtenAt = now;
        segment = trace.out.segment();
    }

    public void writeEnded(Trace trace, long end, long wokenBy) throws IOException {
        begin(trace, "wait", end)
                .optional("wokenBy", trace.threads.define(wokenBy))
                .end();
    }

    private TraceWriter begin(Trace trace, String type, long end) throws IOException {
        return trace.begin(type, thread)
                .put("queue", queue.define(trace))
                .put("reason", PendingCounts.reasonName(reason))
                .span(start, Math.max(end - start, 0))
                .optional("op", operation)
                .optional("holder", trace.threads.define(holder))
                .optional("holderOp", Operations.name(holderOperation))
                .optional("stack", trace.stacks.define(stack))
                .optional("taskOf", taskOf == null ? 0 : taskOf.define(trace));
    }
}
