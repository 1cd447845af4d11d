package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.call.CurrentUse;
import dev.qtrace.agent.probe.call.Step;
import dev.qtrace.agent.probe.call.Waits;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Faults;
import dev.qtrace.agent.probe.control.Guarded;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueUse;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Stand in for the park, unpark and sleep calls in a queue's code. */
public final class ParkProbes {
    private ParkProbes() {}

    public static void park() {
        QueueUse use = before(0);
        LockSupport.park();
        after(use);
    }

    public static void park(@Nullable Object blocker) {
        QueueUse use = before(0);
        LockSupport.park(blocker);
        after(use);
    }

    public static void parkNanos(long nanos) {
        QueueUse use = before(nanos);
        LockSupport.parkNanos(nanos);
        after(use);
    }

    public static void parkNanos(@Nullable Object blocker, long nanos) {
        QueueUse use = before(nanos);
        LockSupport.parkNanos(blocker, nanos);
        after(use);
    }

    public static void unpark(@Nullable Thread thread) {
        try {
            if (Switch.isOpen() && thread != null) {
                Waits.wake(thread);
                if (Tracing.steps) {
                    Step.on(CurrentUse.active(), Step.Kind.UNPARK, null, JdkInternals.id(thread));
                }
            }
        } catch (Throwable fault) {
            Faults.fault = fault;
        }
        LockSupport.unpark(thread);
    }

    /** Called before a sleep, a yield or a spin that is the queue's way to wait. */
    @Guarded
    public static void pausing() {
        QueueUse use = QueueProbes.activeUse();
        if (use != null && (use.operation & Operations.OBSERVES) == 0) {
            Waits.beginPark(use);
        }
    }

    @Guarded
    private static @Nullable QueueUse before(long timeout) {
        QueueUse use = QueueProbes.activeUse();
        if (use != null) {
            Waits.beginPark(use);
            if (Tracing.steps) {
                Step.blocking(use, Step.Kind.PARK, null, use.thread.waitReason, timeout);
            }
        }
        return use;
    }

    @Guarded
    private static void after(@Nullable QueueUse use) {
        if (use != null && Tracing.steps) {
            Step.on(use, Step.Kind.RESUME, null, use.thread.wokenBy);
        }
    }
}
