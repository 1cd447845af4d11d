package dev.qtrace.agent.probe;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The switch, the clock and the budgets of the trace in progress. A JVM has one trace at a time. */
public final class Tracing {
    /** What a probe last caught. Rewritten code stores here too, since its handlers must not make a call. */
    public static volatile @Nullable Throwable fault;

    /** Why the trace must end now, though nothing has failed yet. */
    public static volatile @Nullable String hazard;

    /** How often a probe caught something. Racy, and so a lower bound. */
    public static int faults;

    // A stack costs the application about 5 µs and the recorder about 30, so all of these stay under 1% of a core.
    static final Budget SITE_STACKS = new Budget(2000, 100);
    static final Budget WAIT_STACKS = new Budget(200, 30);
    static final Budget LONG_WAIT_STACKS = new Budget(500, 50);
    static final Budget HOLD_STACKS = new Budget(2000, 400);
    static final Budget ADOPTIONS = new Budget(1000, 50);
    static final Budget DEATHS = new Budget(200, 10);
    static final Budget FAILED_TASKS = new Budget(40, 1);
    private static final Budget[] BUDGETS = {
        SITE_STACKS, WAIT_STACKS, LONG_WAIT_STACKS, HOLD_STACKS, ADOPTIONS, DEATHS, FAILED_TASKS
    };

    public static final AtomicLong LOST_STACKS = new AtomicLong();
    public static final AtomicLong LOST_EVENTS = new AtomicLong();
    public static final AtomicLong LOST_STEPS = new AtomicLong();
    public static final AtomicLong LOST_OPERATIONS = new AtomicLong();

    static volatile boolean active;
    static boolean steps;
    private static long origin;

    private Tracing() {}

    public static void start(boolean fullDetail) {
        forget();
        refill(Long.MAX_VALUE >> 16);
        origin = System.nanoTime();
        steps = fullDetail;
        active = true;
    }

    /** Starts over from time 0, keeping only the notices: the agent's own start-up is no part of the trace. */
    public static void restart() {
        Event event = Event.drain();
        start(steps);
        for (; event != null; event = event.next) {
            if (event instanceof Event.Notice) {
                Event.Notice.post(((Event.Notice) event).code, ((Event.Notice) event).message);
            }
        }
    }

    /** From here on, probes pass calls through. Frames that are already running finish with the state they have. */
    public static void stop() {
        active = false;
        steps = false;
        forget();
    }

    public static @Nullable Throwable takeFault() {
        Throwable caught = fault;
        if (caught != null) {
            fault = null;
        }
        return caught;
    }

    /** Nanoseconds since the trace began. */
    public static long now() {
        return System.nanoTime() - origin;
    }

    public static void refill(long elapsedNanos) {
        for (Budget budget : BUDGETS) {
            budget.refill(elapsedNanos);
        }
        QueueClasses.refill(elapsedNanos);
    }

    /** The calling thread's stack, if the budget has room. It is turned into frames later, by the recorder. */
    static @Nullable Throwable stack(Budget budget) {
        if (budget.take()) {
            return new Throwable();
        }
        LOST_STACKS.incrementAndGet();
        return null;
    }

    private static void forget() {
        ThreadTable.clear();
        QueueTable.clear();
        QueueClasses.forgetResolved();
        Event.drain();
        LongestWaits.replace(LongestWaits.MOST, 0);
        fault = null;
        hazard = null;
        faults = 0;
        LOST_STACKS.set(0);
        LOST_EVENTS.set(0);
        LOST_STEPS.set(0);
        LOST_OPERATIONS.set(0);
    }
}
