package dev.qtrace.queues;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A thread's node in a {@link WaitingLine}. Its item changes by one CAS, which either serves or cancels it:
 *
 * <pre>
 *            waiting       served                 cancelled
 * producer   its element   null                   CANCELLED
 * consumer   null          the element, RECEIVED  CANCELLED
 * </pre>
 *
 * <p>Once its thread has left, the node refers to neither the thread nor the element. The kind is told by the class,
 * since a fourth field would make the node a third larger.
 */
abstract class Waiter {
    static final long FOREVER = Long.MAX_VALUE;

    /** A few microseconds, which is less than parking and waking cost. On one processor, no partner can come meanwhile. */
    private static final int SPINS = Runtime.getRuntime().availableProcessors() > 1 ? 256 : 0;

    private static final Object CANCELLED = new Object();
    private static final Object RECEIVED = new Object();
    private static final VarHandle ITEM = FieldHandles.find(MethodHandles.lookup(), "item", Object.class);
    private static final VarHandle NEXT = FieldHandles.find(MethodHandles.lookup(), "next", Waiter.class);

    volatile @Nullable Waiter next;
    private volatile @Nullable Object item;

    /** Set only once the thread is about to park, so that one which still spins is not unparked for nothing. */
    private volatile @Nullable Thread parked;

    private Waiter(@Nullable Object item) {
        ITEM.set(this, item); // A plain write will do: the CAS that links the node publishes it.
    }

    /** A waiting producer, or a waiting consumer if nothing is offered. */
    static Waiter offering(@Nullable Object offered) {
        return offered == null ? new Consumer() : new Producer(offered);
    }

    /** A node that has been served already. */
    static Waiter dummy() {
        return new Producer(null);
    }

    final boolean isProducer() {
        return this instanceof Producer;
    }

    final boolean isWaiting() {
        return meansWaiting(item);
    }

    final boolean isCancelled() {
        return item == CANCELLED;
    }

    /**
     * Serves this waiter for a thread of the other kind, and wakes it. Returns the element that changed hands, or null if it
     * waits no longer.
     */
    final @Nullable Object tryServe(@Nullable Object offered) {
        Object seen = item;
        if (!meansWaiting(seen) || !casItem(seen, offered)) {
            return null;
        }
        // The waiter writes parked and then reads item; this thread did the opposite. So at least one sees the other.
        Thread thread = parked;
        if (thread != null) {
            LockSupport.unpark(thread);
        }
        return offered == null ? seen : offered;
    }

    /** Waits to be served, and returns the element that changed hands. Returns null if it cancelled itself instead. */
    final @Nullable Object awaitPartner(@Nullable Object offered, long nanos, Object blocker) {
        long deadline = nanos == FOREVER ? 0 : System.nanoTime() + nanos;
        for (int spins = SPINS; spins > 0 && item == offered; spins--) {
            Thread.onSpinWait();
        }
        if (item == offered) {
            parked = Thread.currentThread();
            parkWhileWaiting(offered, nanos != FOREVER, deadline, blocker);
            parked = null;
            if (item == offered && casItem(offered, CANCELLED)) {
                return null;
            }
        }
        if (offered != null) {
            return offered;
        }
        Object received = item;
        ITEM.setRelease(this, RECEIVED);
        return received;
    }

    private void parkWhileWaiting(@Nullable Object offered, boolean timed, long deadline, Object blocker) {
        Thread self = Thread.currentThread();
        while (item == offered && !self.isInterrupted()) {
            if (timed) {
                long remaining = deadline - System.nanoTime();
                if (remaining <= 0) {
                    return;
                }
                LockSupport.parkNanos(blocker, remaining);
            } else if (self instanceof ForkJoinWorkerThread) {
                parkInPool(blocker);
            } else {
                LockSupport.park(blocker);
            }
        }
    }

    /** Lets the pool start a spare worker, since the partner may be a task that is queued behind this one. */
    private void parkInPool(Object blocker) {
        try {
            ForkJoinPool.managedBlock(new PoolBlocker(blocker));
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
        } catch (RejectedExecutionException noSpareWorker) {
            LockSupport.park(blocker);
        }
    }

    private boolean meansWaiting(@Nullable Object seen) {
        return isProducer() ? seen != null && seen != CANCELLED : seen == null;
    }

    /** Sets the link of a node that no other thread can be linking to. */
    final void linkTo(@Nullable Waiter node) {
        NEXT.setRelease(this, node);
    }

    final boolean casNext(@Nullable Waiter expected, @Nullable Waiter node) {
        return NEXT.compareAndSet(this, expected, node);
    }

    private boolean casItem(@Nullable Object expected, @Nullable Object value) {
        return ITEM.compareAndSet(this, expected, value);
    }

    private static final class Producer extends Waiter {
        Producer(@Nullable Object element) {
            super(element);
        }
    }

    private static final class Consumer extends Waiter {
        Consumer() {
            super(null);
        }
    }

    /** No waiter, but a mark behind a cancelled one, whose link it freezes. See {@link DualQueue}. */
    static final class Seal extends Waiter {
        Seal(@Nullable Waiter successor) {
            super(CANCELLED);
            linkTo(successor);
        }
    }

    private final class PoolBlocker implements ForkJoinPool.ManagedBlocker {
        private final Object blocker;

        PoolBlocker(Object blocker) {
            this.blocker = blocker;
        }

        @Override
        public boolean isReleasable() {
            return !isWaiting();
        }

        @Override
        public boolean block() {
            LockSupport.park(blocker);
            return true;
        }
    }
}
