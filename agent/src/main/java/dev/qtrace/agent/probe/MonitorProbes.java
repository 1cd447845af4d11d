package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.call.Step;
import dev.qtrace.agent.probe.control.Faults;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueUse;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Stand in for the wait and notify calls in a queue's code. A monitor does not say whom it wakes, so a waiter credits
 * the last thread that notified while it waited.
 */
@SuppressWarnings("WaitNotInLoop") // The loops are in the queue that calls.
public final class MonitorProbes {
    private MonitorProbes() {}

    public static void waitOn(Object monitor) throws InterruptedException {
        waitOn(monitor, 0, 0);
    }

    public static void waitOn(Object monitor, long millis) throws InterruptedException {
        waitOn(monitor, millis, 0);
    }

    public static void waitOn(Object monitor, long millis, int nanos) throws InterruptedException {
        QueueUse use = ConditionProbes.before(null, TimeUnit.MILLISECONDS.toNanos(millis) + nanos);
        QueueState queue = use == null ? null : use.queue;
        int notifications = 0;
        if (queue != null) {
            queue.monitorWaiters++;
            notifications = queue.notifications;
        }
        try {
            monitor.wait(millis, nanos);
        } finally {
            try {
                after(use, queue, notifications);
            } catch (Throwable fault) {
                Faults.fault = fault;
            }
        }
    }

    public static void timedWait(TimeUnit unit, Object monitor, long timeout) throws InterruptedException {
        long nanos = unit.toNanos(timeout);
        if (nanos > 0) {
            long millis = unit.toMillis(timeout);
            waitOn(monitor, millis, nanos == Long.MAX_VALUE ? 0 : (int) (nanos % 1_000_000));
        }
    }

    public static void notifyOn(Object monitor) {
        try {
            beforeNotify(Step.Kind.SIGNAL);
        } catch (Throwable fault) {
            Faults.fault = fault;
        }
        monitor.notify();
    }

    public static void notifyAllOn(Object monitor) {
        try {
            beforeNotify(Step.Kind.SIGNAL_ALL);
        } catch (Throwable fault) {
            Faults.fault = fault;
        }
        monitor.notifyAll();
    }

    private static void beforeNotify(Step.Kind kind) {
        QueueUse use = QueueProbes.activeUse();
        if (use != null && use.queue.monitorWaiters > 0) {
            use.queue.notifications++;
            use.queue.notifier = use.thread.id;
        }
        if (Tracing.steps) {
            Step.on(use, kind, null, 0);
        }
    }

    private static void after(@Nullable QueueUse use, @Nullable QueueState queue, int notifications) {
        if (use != null && queue != null) {
            queue.monitorWaiters--;
            if (queue.notifications != notifications) {
                use.thread.wokenBy = queue.notifier;
            }
            ConditionProbes.after(use, null);
        }
    }
}
