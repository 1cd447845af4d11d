package dev.qtrace.agent.record.jvm;

import org.jspecify.annotations.Nullable;

/** One thread at one moment. */
public final class Snapshot {
    public final Thread thread;
    public final Thread.State state;
    public final Frames frames;

    /** The class of what it waits on. */
    @Nullable
    public String blocker;

    /** The identity hash of that, if it is a monitor. */
    public int monitor;

    /** How often it has blocked on a monitor, which tells one wait from the next. */
    public long blockedCount;

    @Nullable
    public Thread owner;

    @Nullable
    public String via;

    Snapshot(Thread thread, Thread.State state, StackTraceElement[] stack) {
        this.thread = thread;
        this.state = state;
        frames = new Frames(stack, Frames.MOST);
    }
}
