package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.control.WrittenBy;
import dev.qtrace.agent.probe.control.WrittenBy.Writer;
import org.jspecify.annotations.Nullable;

/** A wait that has ended, and is long enough to compete for a place in the trace. */
public final class Wait {
    public final ThreadState thread;
    public final QueueState queue;
    public final int reason;
    public final int operation;
    public final long start;
    public final long duration;
    public final long wokenBy;
    public final long holder;
    public final int holderOperation;

    @WrittenBy(Writer.ITS_THREAD)
    public @Nullable Throwable stack;

    public Wait(QueueUse use, long duration) {
        thread = use.thread;
        queue = use.queue;
        operation = use.operation;
        reason = thread.waitReason;
        start = thread.waitStart;
        this.duration = duration;
        wokenBy = thread.wokenBy;
        holder = thread.holder;
        holderOperation = thread.holderOperation;
    }
}
