package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.blockers.Activity;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.QueueCall;
import java.io.IOException;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** What {@link ThreadWatch} remembers of one thread. */
final class Watched {
    /** A thread that has stood still for this long gets an activity. */
    static final long LONG = 200 * Nanos.MILLISECOND;

    /** For a thread whose waits keep ending where they began, which is how some are idle. */
    private static final long LONG_WHEN_POLLING = 6400 * Nanos.MILLISECOND;

    /** A call that has turned slow is made again and again too, so this many are written before it is taken for polling. */
    private static final int SLOW_CALLS = 8;

    private static final long SHORTEST_CHECK = 45 * Nanos.MILLISECOND;
    private static final long UNREAD = Long.MIN_VALUE;

    final WeakReference<Thread> thread;
    final long id;
    final boolean virtual;

    /** One of the JVM's own, or a carrier of virtual threads. */
    final boolean ignored;

    Thread.@Nullable State state;

    /** When it was last seen to move. */
    long since;

    /** Its count of waits, or else its CPU time: a number that changes when it moves. */
    private long progress = UNREAD;

    /** The id of the thread that the JVM named as the owner of what it waits for. */
    long owner;

    long checkedAt = -Nanos.SECOND;
    long dumpedAt;

    /** It has not moved since the attach. */
    boolean early;

    /** It was there at the attach, and has not been dumped yet. It may be in a call that began before the probes. */
    boolean unswept;

    /** It stands, and has been dumped or passed over. */
    boolean settled;

    /** Another thread has waited for it while it had no carrier, so no crowd may keep it out of the trace. */
    boolean awaited;

    /** It seemed to stand, but may only be short of a core. */
    boolean runs;

    @Nullable
    Activity activity;

    /** It has moved, and no check has found it in the same place since. */
    private boolean restless;

    private long patience = LONG;
    private long lastPlace;
    private int repeats;

    /** When it last ended a long stand, be that written or not. */
    private long movingSince;

    Watched(Thread thread, long now, boolean atTheAttach) {
        this.thread = new WeakReference<>(thread);
        id = JdkInternals.id(thread);
        virtual = JdkInternals.isVirtual(thread);
        ThreadGroup group = thread.getThreadGroup();
        ignored = !virtual && (group == null || group.getParent() == null || ThreadTable.runsVirtualThreads(thread));
        early = atTheAttach;
        unswept = atTheAttach && !ignored;
        since = now;
    }

    /** When what it does now began. */
    long start() {
        return early ? Activity.BEFORE_ATTACH : since;
    }

    /** Its progress is read ever less often while it stands. It waits for its {@code turn} unless it may have just stopped. */
    boolean needsCheck(long now, long turn) {
        long shortest = Math.max(SHORTEST_CHECK, restless || settled ? turn : 0);
        return now - checkedAt >= Math.max(shortest, Math.min((now - since) / 4, Nanos.SECOND));
    }

    /** A thread that is always found waiting may be woken all the time, so it has not stood until its progress has been read. */
    void passOver(long now) {
        since = progress == UNREAD ? now : since;
    }

    boolean hasStoodLong(long now) {
        return now - since >= patience;
    }

    /** A negative figure is unknown, and counts as progress. */
    void notice(long newProgress, long now) throws IOException {
        if (progress != UNREAD && (newProgress != progress || newProgress < 0)) {
            moved(now);
        } else if (progress != UNREAD) {
            restless = false;
        }
        progress = newProgress;
        checkedAt = now;
    }

    /** Waits longer before the next activity if this one is in the same place as the last. */
    void standsAt(Frames place) {
        repeats = place.hash == lastPlace ? repeats + 1 : 0;
        patience = repeats >= SLOW_CALLS ? Math.min(4 * patience, LONG_WHEN_POLLING) : LONG;
        lastPlace = place.hash;
    }

    boolean spins() {
        return activity instanceof UnprobedWait && ((UnprobedWait) activity).spins;
    }

    /** Whether a stack shows the thread at its activity. */
    boolean isStillAt(Frames stack) {
        return spins() ? QueueCall.in(stack) != null : activity != null && activity.stack.hash == stack.hash;
    }

    /** A wait that spins goes on though its thread moves. */
    void moved(long now) throws IOException {
        if (!spins()) {
            endActivity(now);
        }
        if (now - since >= LONG) {
            movingSince = now;
        } else if (now - movingSince >= LONG) {
            // It works between its waits, so it does not poll.
            patience = LONG;
            lastPlace = 0;
        }
        early &= state == null;
        restless = state != null;
        settled = false;
        runs = false;
        progress = UNREAD;
        since = now;
    }

    void endActivity(long now) throws IOException {
        Activity ended = activity;
        activity = null;
        if (ended != null) {
            ended.end(now);
        }
    }
}
