package dev.qtrace.agent.probe;

import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Stand in for the park, unpark and sleep calls in a queue's code. */
public final class ParkProbes {
    private ParkProbes() {}

    public static void park() {
        Link link = before(0);
        LockSupport.park();
        after(link);
    }

    public static void park(@Nullable Object blocker) {
        Link link = before(0);
        LockSupport.park(blocker);
        after(link);
    }

    public static void parkNanos(long nanos) {
        Link link = before(nanos);
        LockSupport.parkNanos(nanos);
        after(link);
    }

    public static void parkNanos(@Nullable Object blocker, long nanos) {
        Link link = before(nanos);
        LockSupport.parkNanos(blocker, nanos);
        after(link);
    }

    public static void unpark(@Nullable Thread thread) {
        try {
            if (thread != null) {
                Waits.wake(thread);
                if (Tracing.steps) {
                    Step.on(Links.active(), Step.Kind.UNPARK, null, JdkInternals.id(thread));
                }
            }
        } catch (Throwable fault) {
            Tracing.fault = fault;
        }
        LockSupport.unpark(thread);
    }

    /** Called before a sleep, a yield or a spin that is the queue's way to wait. */
    public static void pausing() {
        try {
            Link link = Links.active();
            if (link != null && (link.operation & Operations.OBSERVES) == 0) {
                Waits.beginPark(link);
            }
        } catch (Throwable fault) {
            Tracing.fault = fault;
        }
    }

    private static @Nullable Link before(long timeout) {
        try {
            Link link = Links.active();
            if (link != null) {
                Waits.beginPark(link);
                if (Tracing.steps) {
                    Step.blocking(link, Step.Kind.PARK, null, link.thread.waitReason, timeout);
                }
            }
            return link;
        } catch (Throwable fault) {
            Tracing.fault = fault;
            return null;
        }
    }

    private static void after(@Nullable Link link) {
        try {
            if (link != null && Tracing.steps) {
                Step.on(link, Step.Kind.RESUME, null, link.thread.wokenBy);
            }
        } catch (Throwable fault) {
            Tracing.fault = fault;
        }
    }
}
