package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.control.Copies;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Gates;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Tracing;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Finds a queue's state by identity. Buckets are arrays that are replaced whole by CAS, so nobody waits. The recorder
 * removes the states of collected queues.
 *
 * <p>When a program makes queues faster than the budget allows, or has too many, the rest share their class's overflow
 * state. One of those that turns out to be busy, or that a thread waits on, is adopted.
 */
public final class QueueTable {
    private static final int BUCKETS = 1 << 14;
    private static final int MOST_OF_ONE_CLASS = 12_000;
    private static final int MOST_REGISTERED = 15_000;
    private static final int MOST_WITH_ADOPTED = 16_384;
    private static final int SIGHTING_MASK = 15;

    private static final AtomicReferenceArray<QueueState @Nullable []> TABLE = new AtomicReferenceArray<>(BUCKETS);
    private static final AtomicInteger SIZE = new AtomicInteger();

    /** Hashes of overflowed queues seen in sampled operations. Races lose a sighting, no more. */
    private static final int[] SIGHTINGS = new int[256];

    private static int overflowedOperations;

    private QueueTable() {}

    /** The state to charge an operation to; null if the queue's class is not traced. */
    public static @Nullable QueueState forUse(Object queue) {
        int hash = System.identityHashCode(queue);
        QueueState known = find(TABLE.get(hash & (BUCKETS - 1)), queue);
        if (known != null) {
            return known;
        }
        QueueClass type = QueueClasses.of(queue.getClass());
        if (!type.isTraced()) {
            return null;
        }
        // Until a class overflows, an unknown instance is one that is older than the trace, or was deserialized.
        if (type.overflowed.get() == 0 && hasRoom(type)) {
            return register(new QueueState(queue, hash, type, null), queue);
        }
        return isSeenAgain(hash) ? adopt(queue, type) : type.overflow();
    }

    public static void created(Object queue) {
        QueueClass type = QueueClasses.of(queue.getClass());
        if (!type.isTraced()) {
            return;
        }
        int hash = System.identityHashCode(queue);
        QueueState state = find(TABLE.get(hash & (BUCKETS - 1)), queue);
        if (state != null) {
            // The constructor has already called one of the queue's methods.
            state.creation = new Throwable();
        } else if (hasRoom(type)) {
            state = register(new QueueState(queue, hash, type, new Throwable()), queue);
        } else {
            type.overflowed.incrementAndGet();
            return;
        }
        // A gated queue's counts have gaps, like those of one that is older than the trace. Its first calls tell who
        // uses it.
        state.sawConstructor = !type.isGated();
        Gates.open(hash);
    }

    /** Gives an overflowed queue a state of its own, if the budget allows. */
    public static QueueState adopt(Object queue, QueueClass type) {
        if (SIZE.get() >= MOST_WITH_ADOPTED || Heap.isFull() || !Tracing.ADOPTIONS.take()) {
            return type.overflow();
        }
        return register(new QueueState(queue, System.identityHashCode(queue), type, null), queue);
    }

    public static void remove(QueueState state) {
        int bucket = state.hash & (BUCKETS - 1);
        while (true) {
            QueueState[] states = TABLE.get(bucket);
            QueueState[] rest = states == null ? null : Copies.without(states, state);
            if (rest == null || rest == states) {
                return;
            }
            if (TABLE.compareAndSet(bucket, states, rest.length == 0 ? null : rest)) {
                SIZE.decrementAndGet();
                state.type.liveInstances.decrementAndGet();
                return;
            }
        }
    }

    public static void clear() {
        for (int bucket = 0; SIZE.get() != 0 && bucket < BUCKETS; bucket++) {
            TABLE.set(bucket, null);
        }
        SIZE.set(0);
    }

    private static boolean hasRoom(QueueClass type) {
        return SIZE.get() < MOST_REGISTERED
                && type.liveInstances.get() < MOST_OF_ONE_CLASS
                && type.registrations.take();
    }

    private static boolean isSeenAgain(int hash) {
        if ((++overflowedOperations & SIGHTING_MASK) != 0) {
            return false;
        }
        int slot = hash & (SIGHTINGS.length - 1);
        boolean again = SIGHTINGS[slot] == hash;
        SIGHTINGS[slot] = hash;
        return again;
    }

    private static QueueState register(QueueState state, Object queue) {
        Event announcement = new NewQueue(state);
        int bucket = state.hash & (BUCKETS - 1);
        while (true) {
            QueueState[] states = TABLE.get(bucket);
            QueueState rival = find(states, queue);
            if (rival != null) {
                return rival;
            }
            QueueState[] grown = states == null ? new QueueState[] {state} : Copies.with(states, state);
            if (TABLE.compareAndSet(bucket, states, grown)) {
                SIZE.incrementAndGet();
                state.type.liveInstances.incrementAndGet();
                announcement.publish();
                return state;
            }
        }
    }

    private static @Nullable QueueState find(QueueState @Nullable [] states, Object queue) {
        for (int index = 0; states != null && index < states.length; index++) {
            if (states[index].get() == queue) {
                return states[index];
            }
        }
        return null;
    }
}
