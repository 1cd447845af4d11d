package dev.qtrace.agent.probe.control;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The clock and the budgets of the trace in progress. A JVM has one trace at a time. */
public final class Tracing {
    /** Why the trace must end now, though nothing has failed yet. */
    public static volatile @Nullable String hazard;

    // A stack costs the application about 5 µs and the recorder about 30, so all of these stay under 1% of a core.
    public static final Budget SITE_STACKS = new Budget(2000, 100);
    public static final Budget WAIT_STACKS = new Budget(200, 30);
    public static final Budget LONG_WAIT_STACKS = new Budget(500, 50);
    public static final Budget LOAN_STACKS = new Budget(2000, 400);
    public static final Budget STAGE_STACKS = new Budget(500, 200);
    public static final Budget RELEASES = new Budget(600, 40);
    public static final Budget STREAM_CALLS = new Budget(1000, 100);
    public static final Budget ADOPTIONS = new Budget(1000, 50);
    public static final Budget DEATHS = new Budget(200, 10);
    public static final Budget FAILED_TASKS = new Budget(40, 1);

    public static final AtomicLong LOST_STACKS = new AtomicLong();
    public static final AtomicLong LOST_EVENTS = new AtomicLong();
    public static final AtomicLong LOST_EXCEPTIONS = new AtomicLong();
    public static final AtomicLong LOST_STEPS = new AtomicLong();
    public static final AtomicLong LOST_OPERATIONS = new AtomicLong();

    /** A trace is in progress. */
    public static volatile boolean active;

    public static boolean steps;
    private static long origin;

    private Tracing() {}

    /** Sets the clock to 0 and fills the budgets. Without {@code probes} the switch stays closed. */
    public static void switchOn(Detail detail, boolean probes) {
        Heap.watch();
        Budget.advanceClock(TimeUnit.HOURS.toNanos(1));
        Faults.fault = null;
        Faults.faults = 0;
        hazard = null;
        LOST_STACKS.set(0);
        LOST_EVENTS.set(0);
        LOST_EXCEPTIONS.set(0);
        LOST_STEPS.set(0);
        LOST_OPERATIONS.set(0);
        origin = System.nanoTime();
        steps = detail == Detail.FULL && probes;
        active = true;
        // Last, since a first use that is not published would never be counted.
        Switch.set(probes, detail == Detail.LIGHT);
    }

    public static void switchOff() {
        Switch.set(false, false);
        steps = false;
        active = false;
        Faults.fault = null;
    }

    /** Nanoseconds since the trace began. */
    public static long now() {
        return System.nanoTime() - origin;
    }

    /** The calling thread's stack, if the budget and the heap have room. It is turned into frames later, by the recorder. */
    public static @Nullable Throwable stack(Budget budget) {
        if (!Heap.isFull() && budget.take()) {
            return new Throwable();
        }
        LOST_STACKS.incrementAndGet();
        return null;
    }
}
