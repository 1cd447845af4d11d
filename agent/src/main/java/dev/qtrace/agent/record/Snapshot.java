package dev.qtrace.agent.record;

import org.jspecify.annotations.Nullable;

/** One thread at one moment. */
final class Snapshot {
    final Thread thread;
    final Thread.State state;
    final Frames frames;

    /** The class of what it waits on. */
    @Nullable
    String blocker;

    /** The identity hash of that, if it is a monitor. */
    int monitor;

    /** How often it has blocked on a monitor, which tells one wait from the next. */
    long blockedCount;

    @Nullable
    Thread owner;

    @Nullable
    String via;

    Snapshot(Thread thread, Thread.State state, StackTraceElement[] stack) {
        this.thread = thread;
        this.state = state;
        frames = new Frames(stack, Frames.MOST);
    }
}
