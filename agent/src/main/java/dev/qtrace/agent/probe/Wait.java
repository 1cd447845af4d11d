package dev.qtrace.agent.probe;

import org.jspecify.annotations.Nullable;

/** A wait that has ended, and is long enough to compete for a place in the trace. */
public final class Wait {
    public static final int FULL = 0;
    public static final int EMPTY = 1;
    public static final int LOCK = 2;
    public static final int DELAY = 3;
    public static final int REASONS = 4;

    public final ThreadState thread;
    public final QueueState queue;
    public final int reason;
    public final int operation;
    public final long start;
    public final long duration;
    public final long wokenBy;
    public final long holder;
    public final int holderOperation;
    public @Nullable Throwable stack;

    Wait(Link link, long duration) {
        thread = link.thread;
        queue = link.queue;
        operation = link.operation;
        reason = thread.waitReason;
        start = thread.waitStart;
        this.duration = duration;
        wokenBy = thread.wokenBy;
        holder = thread.holder;
        holderOperation = thread.holderOperation;
    }
}
