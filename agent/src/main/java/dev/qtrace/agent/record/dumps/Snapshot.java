package dev.qtrace.agent.record.dumps;

import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.jvm.Frames;
import org.jspecify.annotations.Nullable;

/** One thread at one moment. */
public final class Snapshot {
    public final Thread thread;
    public final Thread.State state;
    public final Frames frames;

    /** The class of what it waits on. */
    public @Nullable String blocker;

    /** The identity hash of that, if it is a monitor. */
    public int monitor;

    /** What it is parked on, if that is known to be of this wait. */
    public @Nullable Object parkedOn;

    /** How often it has blocked on a monitor, which tells one wait from the next. */
    public long blockedCount;

    /** How often it has parked, slept or waited on a monitor. Both counts are 0 for a virtual thread. */
    public long waitedCount;

    /** The id of the thread that it waits for, or 0. */
    public long ownerId;

    public @Nullable Thread owner;

    public @Nullable String via;

    /** It is a virtual thread that was runnable and not mounted, both before and after its stack was taken. */
    public boolean awaitsCarrier;

    Snapshot(Thread thread, Thread.State state, StackTraceElement[] stack) {
        this.thread = thread;
        this.state = state;
        frames = new Frames(stack, Frames.MOST);
    }

    void waitsFor(@Nullable Thread other, String how) {
        boolean known = other != null && other != thread;
        owner = known ? other : null;
        ownerId = other != null && known ? JdkInternals.id(other) : 0;
        via = known ? how : null;
    }

    /** It asks for the write lock while it has the read lock. */
    void waitsForItself() {
        owner = thread;
        ownerId = JdkInternals.id(thread);
        via = "lock";
    }
}
