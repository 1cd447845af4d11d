package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.blockers.CollectionRequest;
import dev.qtrace.agent.probe.blockers.NewProcess;
import dev.qtrace.agent.probe.blockers.Release;
import dev.qtrace.agent.probe.blockers.Wakes;
import dev.qtrace.agent.probe.call.Waits;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Guarded;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.state.QueueUse;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Called where a thread is parked or woken outside a queue's code. That costs microseconds anyway, and a lock that
 * nobody contends never gets here.
 */
public final class BlockerProbes {
    private static final @Nullable Class<?> SEMAPHORE = Fields.bootClass("java.util.concurrent.Semaphore$Sync");

    private static final @Nullable Class<?> LATCH = Fields.bootClass("java.util.concurrent.CountDownLatch$Sync");

    private BlockerProbes() {}

    /** A semaphore, and a queue that gives each waiting consumer a latch, park in code that is shared with every lock. */
    @Guarded
    public static void parking(@Nullable Object blocker) {
        boolean latch = blocker != null && blocker.getClass() == LATCH;
        QueueUse use = latch || isSemaphore(blocker) ? QueueProbes.activeUse() : null;
        if (use != null
                && (latch
                        ? use.queue.type.family.order == Family.Order.UNKNOWN
                                && (use.operation & Operations.REMOVES) != 0
                        : use.queue.type.family.order == Family.Order.PERMITS)) {
            Waits.beginPark(use);
        }
    }

    /** A signal only moves its waiter to the lock. The unlock that follows unparks it, still on its condition. */
    @Guarded
    public static void unparking(@Nullable Object thread) {
        Object blocker = thread == null || !Switch.isOpen() ? null : LockSupport.getBlocker((Thread) thread);
        if (thread == null || blocker == null || blocker instanceof ForkJoinPool) {
            return;
        }
        if (isSemaphore(blocker)) {
            Waits.wake((Thread) thread);
        } else if (!(blocker instanceof AbstractOwnableSynchronizer) || blocker.getClass() == LATCH) {
            // A lock knows its owner, and a latch's stacks come from a probe of its own.
            Release.ofThread((Thread) thread, blocker, blocker.getClass() != LATCH);
        }
    }

    /** {@code site} tells one call of notify from another. */
    @Guarded
    public static void notifying(@Nullable Object monitor, int site) {
        if (Switch.isOpen() && monitor != null) {
            Release.of(monitor, site, 0);
            if (monitor.getClass() != LATCH) {
                Wakes.onBlocker(0, monitor);
            }
        }
    }

    public static void countingDown(Object latch) {
        notifying(latch, 0);
    }

    @Guarded
    public static void processStarted(Object process) {
        if (Switch.isOpen() && !Heap.isFull()) {
            new NewProcess(process).offer();
        }
    }

    /** {@code System.gc} is about to make every thread wait. */
    @Guarded
    public static void collecting() {
        if (Switch.isOpen() && !Heap.isFull() && Tracing.LONG_WAIT_STACKS.take()) {
            new CollectionRequest().offer();
        }
    }

    private static boolean isSemaphore(@Nullable Object blocker) {
        return blocker != null && blocker.getClass().getSuperclass() == SEMAPHORE;
    }
}
