package dev.qtrace.agent.probe.blockers;

import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A sampled moment at which a thread released a blocker: it woke a waiter, notified a monitor or counted down. */
public final class Release extends Event {
    /** The thread and place of those sampled since the recorder last asked. Races cost a sample or repeat one. */
    private static final int[] SAMPLED = new int[1024];

    public final ThreadState thread;
    public final WeakReference<Object> blocker;
    public final String className;
    public final int hash;
    /** The id of the thread that was woken; 0 if unknown. */
    public final long waiter;

    public final long time = Tracing.now();

    /** The recorder clears it once it has the frames, since it keeps classes alive. */
    public @Nullable Throwable stack = new Throwable();

    private Release(ThreadState thread, Object blocker, long waiter) {
        this.thread = thread;
        Object released = JdkInternals.waitedOn(blocker);
        this.blocker = new WeakReference<>(released);
        this.waiter = waiter;
        className = blocker.getClass().getName();
        hash = System.identityHashCode(released);
    }

    /** Lets each thread be sampled once more in each place. */
    public static void sampleAgain() {
        Arrays.fill(SAMPLED, 0);
    }

    /** Counts the wake-up, and with {@code sampled} takes its stack now and then. */
    public static void ofThread(Thread waiter, Object blocker, boolean sampled) {
        long id = JdkInternals.id(waiter);
        ThreadState state = ThreadTable.find(id);
        // A wait in a queue has probes of its own.
        if (state == null || (!state.ignored && state.unclaimedSince == ThreadState.NOT_WAITING)) {
            Wakes.onBlocker(id, blocker);
            if (sampled) {
                of(blocker, blocker.getClass().hashCode() + ((int) id & 3), id);
            }
        }
    }

    public static void of(Object blocker, int place, long waiter) {
        int key = ((int) JdkInternals.id(Thread.currentThread()) * 0x9E3779B9 + place) | Integer.MIN_VALUE;
        int slot = (key ^ key >>> 16) & (SAMPLED.length - 1);
        if (SAMPLED[slot] == 0) {
            SAMPLED[slot] = key;
            sample(blocker, waiter);
        }
    }

    @Cold
    private static void sample(Object blocker, long waiter) {
        Thread current = Thread.currentThread();
        ThreadState thread = ThreadTable.current();
        if (!Heap.isFull()
                && !(thread == null ? ThreadTable.runsVirtualThreads(current) : thread.ignored)
                && Tracing.RELEASES.take()) {
            new Release(thread != null ? thread : new ThreadState(current, false, false), blocker, waiter).offer();
        }
    }
}
