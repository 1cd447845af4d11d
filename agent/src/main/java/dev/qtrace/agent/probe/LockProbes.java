package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.call.CurrentUse;
import dev.qtrace.agent.probe.call.Step;
import dev.qtrace.agent.probe.call.Waits;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.control.Faults;
import dev.qtrace.agent.probe.control.Gates;
import dev.qtrace.agent.probe.control.Guarded;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.Hot;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.ThreadState;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Stand in for the lock calls in a queue's code.
 *
 * <p>To learn of contention without reading the clock, a probe first makes the attempt that the lock would have made
 * first: {@code tryLock()}, on a fair lock only while nobody is in line, or for an interruptible call
 * {@code tryLock(0, unit)}, which throws as that call would. A subclass may have changed those methods, so there the probe
 * only looks at the owner.
 *
 * <p>Once the lock is held nothing may be thrown, because the queue's {@code finally} block has not begun.
 */
@SuppressWarnings("LockNotBeforeTry") // The try blocks are in the queue that calls.
public final class LockProbes {
    private LockProbes() {}

    /** It never throws what it declares, and the rewritten code that calls it is not compiled against that. */
    @Hot
    public static void lock(Lock lock) throws InterruptedException {
        if (!Gates.mayCount()) {
            lock.lock();
        } else if (Tracing.steps || !acquireIfFree(lock)) {
            lockSlowly(lock, false);
        }
    }

    @Hot
    public static void lockInterruptibly(Lock lock) throws InterruptedException {
        if (!Gates.mayCount()) {
            lock.lockInterruptibly();
        } else if (Tracing.steps || lock.getClass() != ReentrantLock.class || !lock.tryLock(0, TimeUnit.NANOSECONDS)) {
            lockSlowly(lock, true);
        }
    }

    @Cold
    private static void lockSlowly(Lock lock, boolean interruptibly) throws InterruptedException {
        QueueUse use = before(lock, true);
        boolean acquired = false;
        try {
            if (interruptibly) {
                lock.lockInterruptibly();
            } else {
                lock.lock();
            }
            acquired = true;
        } finally {
            try {
                after(use, lock, acquired);
            } catch (Throwable fault) {
                Faults.fault = fault;
            }
        }
    }

    public static boolean tryLock(Lock lock, long time, TimeUnit unit) throws InterruptedException {
        QueueUse use = before(lock, Switch.isOpen() && time > 0 && JdkInternals.owner(lock) != null);
        boolean acquired = false;
        try {
            acquired = lock.tryLock(time, unit);
            return acquired;
        } finally {
            try {
                after(use, lock, acquired);
            } catch (Throwable fault) {
                Faults.fault = fault;
            }
        }
    }

    /** Used only with {@code detail=full}. */
    public static boolean tryLock(Lock lock) {
        QueueUse use = before(lock, false);
        boolean acquired = lock.tryLock();
        try {
            after(use, lock, acquired);
        } catch (Throwable fault) {
            Faults.fault = fault;
        }
        return acquired;
    }

    /** Used only with {@code detail=full}. */
    public static void unlock(Lock lock) {
        try {
            if (Tracing.steps) {
                Step.on(CurrentUse.active(), Step.Kind.RELEASE, lock, 0);
            }
        } catch (Throwable fault) {
            Faults.fault = fault;
        }
        lock.unlock();
    }

    @Hot
    private static boolean acquireIfFree(Lock lock) {
        if (lock.getClass() != ReentrantLock.class) {
            return false;
        }
        ReentrantLock plain = (ReentrantLock) lock;
        // A thread that joins the line between the two calls came after this one, as it can in the fair lock's own
        // code.
        return (JdkInternals.isUnfair(plain) || !plain.hasQueuedThreads()) && plain.tryLock();
    }

    @Guarded
    private static @Nullable QueueUse before(Lock lock, boolean mayWait) {
        QueueUse use = QueueProbes.activeUse();
        if (use == null) {
            return null;
        }
        Thread holder = JdkInternals.owner(lock);
        if (Tracing.steps) {
            Step.on(use, Step.Kind.LOCK, lock, holder == null ? 0 : JdkInternals.id(holder));
        }
        if (mayWait && isContended(lock, holder)) {
            Waits.begin(use, WaitReason.LOCK, holder);
        }
        return use;
    }

    private static boolean isContended(Lock lock, @Nullable Thread holder) {
        if (holder != null) {
            return holder != Thread.currentThread();
        }
        // The first attempt has failed, unless steps are recorded: then there is none.
        return lock.getClass() == ReentrantLock.class && (!Tracing.steps || ((ReentrantLock) lock).hasQueuedThreads());
    }

    private static void after(@Nullable QueueUse use, Lock lock, boolean acquired) {
        if (use == null) {
            return;
        }
        if (use.thread.unclaimedSince != ThreadState.NOT_WAITING && (use.attention & QueueUse.PARKED) == 0) {
            Waits.end(use);
        }
        if (Tracing.steps) {
            Step.on(use, acquired ? Step.Kind.ACQUIRE : Step.Kind.GIVE_UP, lock, 0);
        }
    }
}
