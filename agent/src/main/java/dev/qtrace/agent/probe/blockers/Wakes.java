package dev.qtrace.agent.probe.blockers;

import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueState;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Counts who woke whom, and on what, since the recorder last asked. The table is small and lock-free. A wake-up that finds
 * no place near its slot is counted as lost.
 */
public final class Wakes {
    private static final int SLOTS = 1024;
    private static final int WINDOW = 4;
    private static final AtomicReferenceArray<@Nullable Wakes> TABLE = new AtomicReferenceArray<>(SLOTS);

    public static final AtomicLong LOST = new AtomicLong();

    public final long waker;

    /** 0 for a notify, which does not tell. */
    public final long waiter;

    /** Either the queue, or the blocker's class and the identity hash of the first such blocker. */
    public final @Nullable QueueState queue;

    public final String className;
    public final int hash;
    /** The count when it was collected. A probe may still add one, which is lost. */
    public int total;

    private final AtomicInteger count = new AtomicInteger(1);

    private Wakes(long waker, long waiter, @Nullable QueueState queue, String className, int hash) {
        this.waker = waker;
        this.waiter = waiter;
        this.queue = queue;
        this.className = className;
        this.hash = hash;
    }

    public static void inQueue(long waker, long waiter, QueueState queue) {
        count(waker, waiter, queue, "", queue.hash, queue.hash);
    }

    /** Futures are new each time, so the blockers of one class on which one thread wakes another count as one. */
    public static void onBlocker(long waiter, Object blocker) {
        String className = blocker.getClass().getName();
        int hash = System.identityHashCode(JdkInternals.waitedOn(blocker));
        count(
                JdkInternals.id(Thread.currentThread()),
                waiter,
                null,
                className,
                hash,
                waiter == 0 ? hash : className.hashCode());
    }

    /** Moves all counts to the list. */
    public static void collect(List<Wakes> into) {
        for (int slot = 0; slot < SLOTS; slot++) {
            Wakes wakes = TABLE.get(slot) == null ? null : TABLE.getAndSet(slot, null);
            if (wakes != null) {
                wakes.total = wakes.count.get();
                into.add(wakes);
            }
        }
    }

    public static void forget() {
        for (int slot = 0; slot < SLOTS; slot++) {
            TABLE.set(slot, null);
        }
        LOST.set(0);
    }

    private static void count(
            long waker, long waiter, @Nullable QueueState queue, String className, int hash, int key) {
        int home = (int) ((((waker * 31 + waiter) * 31 + key) * 0x9E3779B97F4A7C15L) >>> 40);
        for (int step = 0; step < WINDOW; step++) {
            int slot = (home + step) & (SLOTS - 1);
            Wakes known = TABLE.get(slot);
            if (known == null) {
                if (!Heap.isFull()
                        && TABLE.compareAndSet(slot, null, new Wakes(waker, waiter, queue, className, hash))) {
                    return;
                }
            } else if (known.waker == waker
                    && known.waiter == waiter
                    && known.queue == queue
                    && known.className.equals(className)
                    && (waiter != 0 || known.hash == hash)) {
                known.count.incrementAndGet();
                return;
            }
        }
        LOST.incrementAndGet();
    }
}
