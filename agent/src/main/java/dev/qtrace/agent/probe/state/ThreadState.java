package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.control.WrittenBy;
import dev.qtrace.agent.probe.control.WrittenBy.Writer;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * One thread, held weakly: the operation that it is in, and its wait, if it is waiting.
 *
 * <p>An open wait's time is counted exactly once. The recorder claims the part up to now by moving
 * {@link #unclaimedSince} forward with a CAS; the thread, when it stops waiting, swaps that field out and counts the
 * rest. A successful claim also proves that the other wait fields, read before it, belong to that same wait.
 */
@WrittenBy(Writer.ITS_THREAD)
public final class ThreadState extends WeakReference<Thread> {
    public static final long NOT_WAITING = -1;

    private static final AtomicLongFieldUpdater<ThreadState> UNCLAIMED =
            AtomicLongFieldUpdater.newUpdater(ThreadState.class, "unclaimedSince");

    public final long id;
    public final String firstName;
    public final boolean virtual;
    public final boolean daemon;
    public final boolean resident;
    public final boolean ignored;

    int slot;

    /** The use of the innermost operation in progress, or else of the last one. */
    public QueueUse current = QueueUse.NONE;

    public @Nullable UseTable uses;

    /** Uses that serve whichever queue the thread has no lasting use to. */
    public @Nullable QueueUse roving;

    /** Its next insert is looked at, whichever queue it is for. */
    public boolean followsInserts;

    public @Nullable Refusals refusals;

    /** The last insert that was looked at, unless it failed, and the hash of its element. */
    public @Nullable QueueUse lastInsert;

    public int lastElement;

    /** The class of the task that it last took. */
    public @Nullable String task;

    @WrittenBy(Writer.IN_TURN)
    public volatile long unclaimedSince = NOT_WAITING;

    public long waitStart;

    public int waitReason;

    public long holder;

    public int holderOperation;

    /** Written by the waker before it wakes this thread. */
    @WrittenBy(Writer.ANY_PROBE)
    public long wokenBy;

    /** The start of a wait that the recorder has taken over. The thread answers in the three fields below. */
    @WrittenBy(Writer.RECORDER)
    public volatile long announcedStart = NOT_WAITING;

    public long closedEnd;

    public long closedWokenBy;

    public volatile long closedStart = NOT_WAITING;

    public ThreadState(Thread thread, boolean resident, boolean ignored) {
        super(thread);
        id = JdkInternals.id(thread);
        firstName = thread.getName();
        virtual = JdkInternals.isVirtual(thread);
        daemon = thread.isDaemon();
        this.resident = resident;
        this.ignored = ignored;
    }

    /** Takes the open wait's time from {@code since} to {@code now}. False if that wait has ended. */
    public boolean claim(long since, long now) {
        return UNCLAIMED.compareAndSet(this, since, now);
    }

    public void startWaiting(int reason, long now) {
        waitReason = reason;
        waitStart = now;
        wokenBy = 0;
        UNCLAIMED.lazySet(this, now);
    }

    /** Returns the time from which the wait is still to be counted. */
    public long stopWaiting() {
        return UNCLAIMED.getAndSet(this, NOT_WAITING);
    }
}
