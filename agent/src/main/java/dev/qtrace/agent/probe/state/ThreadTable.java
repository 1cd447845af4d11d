package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.Hot;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * Finds a thread's state by its id. It is quicker than a ThreadLocal, other threads can read it, and it adds no map to
 * a virtual thread.
 *
 * <p>A state sits within a few slots of its id's home slot. A bit for each slot says who may write there. Residents
 * stay until the recorder sees their thread end; once there are too many, a thread has a state only while it is inside
 * an operation.
 */
public final class ThreadTable {
    private static final int SLOTS = 1 << 18;
    private static final int WINDOW = 32;
    private static final int MOST_PLATFORM_RESIDENTS = 4096;
    private static final int MOST_VIRTUAL_RESIDENTS = 1024;

    /** A side of a queue with fewer threads than this may exceed those limits, so that a crowd cannot hide it. */
    private static final int FEW = 16;

    private static final @Nullable ThreadState[] CLOSED = new ThreadState[1];
    private static final AtomicLongArray TAKEN = new AtomicLongArray(SLOTS / Long.SIZE);
    private static final AtomicInteger PLATFORM_RESIDENTS = new AtomicInteger();
    private static final AtomicInteger VIRTUAL_RESIDENTS = new AtomicInteger();

    /** It takes a megabyte, which a JVM gets back when its trace ends. */
    private static @Nullable ThreadState[] table = CLOSED;

    private ThreadTable() {}

    @Hot
    public static @Nullable ThreadState current() {
        return find(JdkInternals.id(Thread.currentThread()));
    }

    @Hot
    public static @Nullable ThreadState find(long id) {
        ThreadState state = at((int) id);
        return state != null && state.id == id ? state : findDisplaced(id);
    }

    @Hot
    private static @Nullable ThreadState at(int slot) {
        @Nullable ThreadState[] states = table;
        return states[slot & (states.length - 1)];
    }

    @Cold
    private static @Nullable ThreadState findDisplaced(long id) {
        for (int step = 1; step < WINDOW; step++) {
            ThreadState state = at((int) id + step);
            if (state != null && state.id == id) {
                return state;
            }
        }
        return null;
    }

    /** The operation that a thread is in, or was last in, if that is on the queue; else 0. */
    public static int operationOn(long id, QueueState queue) {
        ThreadState thread = find(id);
        QueueUse use = thread == null ? QueueUse.NONE : thread.current;
        return use.queue == queue ? use.operation : 0;
    }

    /** Keeps the calling thread's use of queues out of the trace. */
    public static void ignoreCurrentThread() {
        insert(new ThreadState(Thread.currentThread(), true, true));
    }

    /** Whether it is one of the agent's threads, or a carrier. The trace names neither. */
    public static boolean isIgnored(Thread thread) {
        ThreadState state = find(JdkInternals.id(thread));
        return state != null && state.ignored;
    }

    /** Makes a state for the calling thread; null if the table has no room near its slot. */
    public static @Nullable ThreadState admit(QueueState queue, int operation) {
        Thread thread = Thread.currentThread();
        if (runsVirtualThreads(thread)) {
            return insert(new ThreadState(thread, true, true));
        }
        boolean virtual = JdkInternals.isVirtual(thread);
        int residents = (virtual ? VIRTUAL_RESIDENTS : PLATFORM_RESIDENTS).get();
        int limit = virtual ? MOST_VIRTUAL_RESIDENTS : MOST_PLATFORM_RESIDENTS;
        int peers = (operation & Operations.REMOVES) != 0 ? queue.consumers++ : queue.producers++;
        boolean resident = residents < limit || (peers < FEW && residents < 2 * limit);
        return insert(new ThreadState(thread, resident, false));
    }

    /** Called by the recorder for a resident whose thread has ended, and by any other state's own thread. */
    public static void remove(ThreadState state) {
        int slot = state.slot;
        @Nullable ThreadState[] states = table;
        if (states == CLOSED || states[slot] != state) {
            return;
        }
        states[slot] = null;
        int word = slot / Long.SIZE;
        long bits;
        do {
            bits = TAKEN.get(word);
        } while (!TAKEN.compareAndSet(word, bits, bits & ~(1L << slot)));
        if (state.resident) {
            (state.virtual ? VIRTUAL_RESIDENTS : PLATFORM_RESIDENTS).decrementAndGet();
        }
    }

    /** Adds every state to the list. */
    public static void collect(List<ThreadState> states) {
        for (int word = 0; word < SLOTS / Long.SIZE; word++) {
            for (long bits = TAKEN.get(word); bits != 0; bits &= bits - 1) {
                ThreadState state = at(word * Long.SIZE + Long.numberOfTrailingZeros(bits));
                if (state != null) {
                    states.add(state);
                }
            }
        }
    }

    public static void open() {
        table = new ThreadState[SLOTS];
    }

    /** Forgets every state, and admits none until it is opened again. */
    public static void close() {
        table = CLOSED;
        for (int word = 0; word < SLOTS / Long.SIZE; word++) {
            TAKEN.set(word, 0);
        }
        PLATFORM_RESIDENTS.set(0);
        VIRTUAL_RESIDENTS.set(0);
        UseTable.forgetAll();
    }

    /** The JDK schedules virtual threads through queues, in the middle of a switch, when a probe must do nothing. */
    public static boolean runsVirtualThreads(Thread thread) {
        String type = thread.getClass().getName();
        return type.equals("jdk.internal.misc.CarrierThread")
                || (type.equals("jdk.internal.misc.InnocuousThread")
                        && thread.getName().startsWith("VirtualThread-"));
    }

    private static @Nullable ThreadState insert(ThreadState state) {
        @Nullable ThreadState[] states = table;
        for (int step = 0; step < WINDOW && states != CLOSED; step++) {
            int slot = ((int) state.id + step) & (SLOTS - 1);
            if (claim(slot)) {
                state.slot = slot;
                states[slot] = state;
                if (state.resident) {
                    (state.virtual ? VIRTUAL_RESIDENTS : PLATFORM_RESIDENTS).incrementAndGet();
                }
                return state;
            }
        }
        return null;
    }

    private static boolean claim(int slot) {
        int word = slot / Long.SIZE;
        while (true) {
            long bits = TAKEN.get(word);
            if ((bits & (1L << slot)) != 0) {
                return false;
            }
            if (TAKEN.compareAndSet(word, bits, bits | (1L << slot))) {
                return true;
            }
        }
    }
}
