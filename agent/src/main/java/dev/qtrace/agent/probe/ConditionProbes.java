package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.call.CurrentUse;
import dev.qtrace.agent.probe.call.Step;
import dev.qtrace.agent.probe.call.Waits;
import dev.qtrace.agent.probe.control.Faults;
import dev.qtrace.agent.probe.control.Gates;
import dev.qtrace.agent.probe.control.Guarded;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.Hot;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueUse;
import java.util.Date;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import org.jspecify.annotations.Nullable;

/** Stand in for the await and signal calls in a queue's code. */
@SuppressWarnings("WaitNotInLoop") // The loops are in the queue that calls.
public final class ConditionProbes {
    private ConditionProbes() {}

    public static void await(Condition condition) throws InterruptedException {
        QueueUse use = before(condition, 0);
        try {
            condition.await();
        } finally {
            try {
                after(use, condition);
            } catch (Throwable fault) {
                Faults.fault = fault;
            }
        }
    }

    public static void awaitUninterruptibly(Condition condition) {
        QueueUse use = before(condition, 0);
        try {
            condition.awaitUninterruptibly();
        } finally {
            try {
                after(use, condition);
            } catch (Throwable fault) {
                Faults.fault = fault;
            }
        }
    }

    public static long awaitNanos(Condition condition, long nanos) throws InterruptedException {
        QueueUse use = before(condition, nanos);
        try {
            return condition.awaitNanos(nanos);
        } finally {
            try {
                after(use, condition);
            } catch (Throwable fault) {
                Faults.fault = fault;
            }
        }
    }

    public static boolean await(Condition condition, long time, TimeUnit unit) throws InterruptedException {
        QueueUse use = before(condition, unit.toNanos(time));
        try {
            return condition.await(time, unit);
        } finally {
            try {
                after(use, condition);
            } catch (Throwable fault) {
                Faults.fault = fault;
            }
        }
    }

    public static boolean awaitUntil(Condition condition, Date deadline) throws InterruptedException {
        QueueUse use = before(condition, 0);
        try {
            return condition.awaitUntil(deadline);
        } finally {
            try {
                after(use, condition);
            } catch (Throwable fault) {
                Faults.fault = fault;
            }
        }
    }

    @Hot
    public static void signal(Condition condition) {
        try {
            beforeSignal(condition, false);
        } catch (Throwable fault) {
            Faults.fault = fault;
        }
        condition.signal();
    }

    public static void signalAll(Condition condition) {
        try {
            beforeSignal(condition, true);
        } catch (Throwable fault) {
            Faults.fault = fault;
        }
        condition.signalAll();
    }

    @Hot
    private static void beforeSignal(Condition condition, boolean all) {
        if (!Gates.mayCount()) {
            return;
        }
        Object first = JdkInternals.firstNode(condition);
        if (first != null || Tracing.steps) {
            tellWaiters(condition, first, all);
        }
    }

    /** The caller holds the lock, which guards the condition's list. */
    @Cold
    private static void tellWaiters(Condition condition, @Nullable Object first, boolean all) {
        long target = 0;
        for (Object node = first; node != null && (all || target == 0); node = JdkInternals.nextNode(node)) {
            Thread waiter = JdkInternals.waiter(node);
            if (waiter != null) {
                Waits.wake(waiter);
                target = target == 0 ? JdkInternals.id(waiter) : target;
            }
        }
        if (Tracing.steps) {
            Step.on(CurrentUse.active(), all ? Step.Kind.SIGNAL_ALL : Step.Kind.SIGNAL, condition, target);
        }
    }

    /** Also serves {@link MonitorProbes}, which passes no condition. */
    @Cold
    @Guarded
    static @Nullable QueueUse before(@Nullable Condition condition, long timeout) {
        QueueUse use = QueueProbes.activeUse();
        if (use != null) {
            int reason = Waits.reason(use);
            if (Tracing.steps) {
                Step.blocking(use, Step.Kind.AWAIT, condition, reason, timeout);
            }
            Waits.begin(use, reason, null);
        }
        return use;
    }

    @Cold
    static void after(@Nullable QueueUse use, @Nullable Condition condition) {
        if (use != null) {
            Waits.end(use);
            if (Tracing.steps) {
                Step.on(use, Step.Kind.WAKE, condition, use.thread.wokenBy);
            }
        }
    }
}
