package dev.qtrace.benchmarks.queues;

import dev.qtrace.queues.DelayHeapQueue;
import dev.qtrace.queues.HandoffQueue;
import dev.qtrace.queues.LockFreeLinkedQueue;
import dev.qtrace.queues.OneLockLinkedDeque;
import dev.qtrace.queues.OneLockRingQueue;
import dev.qtrace.queues.PriorityHeapQueue;
import dev.qtrace.queues.TwoLockLinkedQueue;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.DelayQueue;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.SynchronousQueue;

/** One of our queues and the JDK's queue that it replaces. Those that can have a bound have one of 1,024. */
public enum Pairing {
    RING("OneLockRingQueue"),
    FAIR_RING("OneLockRingQueue, fair"),
    TWO_LOCK("TwoLockLinkedQueue"),
    DEQUE("OneLockLinkedDeque"),
    LOCK_FREE("LockFreeLinkedQueue"),
    HANDOFF("HandoffQueue"),
    FAIR_HANDOFF("HandoffQueue, fair"),
    PRIORITY("PriorityHeapQueue"),
    DELAY("DelayHeapQueue");

    private static final int CAPACITY = 1024;

    private final String label;

    Pairing(String label) {
        this.label = label;
    }

    String label() {
        return label;
    }

    boolean stores() {
        return this != HANDOFF && this != FAIR_HANDOFF;
    }

    boolean grows() {
        return this == PRIORITY || this == DELAY;
    }

    /** Whether threads must take turns for each element, which is slower by orders of magnitude. */
    boolean takesTurns() {
        return !stores() || this == FAIR_RING;
    }

    Queue<Element> create(boolean ours) {
        boolean fair = this == FAIR_RING || this == FAIR_HANDOFF;
        return switch (this) {
            case RING, FAIR_RING ->
                ours ? new OneLockRingQueue<>(CAPACITY, fair) : new ArrayBlockingQueue<>(CAPACITY, fair);
            case TWO_LOCK -> ours ? new TwoLockLinkedQueue<>(CAPACITY) : new LinkedBlockingQueue<>(CAPACITY);
            case DEQUE -> ours ? new OneLockLinkedDeque<>(CAPACITY) : new LinkedBlockingDeque<>(CAPACITY);
            case LOCK_FREE -> ours ? new LockFreeLinkedQueue<>() : new ConcurrentLinkedQueue<>();
            case HANDOFF, FAIR_HANDOFF -> ours ? new HandoffQueue<>(fair) : new SynchronousQueue<>(fair);
            case PRIORITY -> ours ? new PriorityHeapQueue<>() : new PriorityBlockingQueue<>();
            case DELAY -> ours ? new DelayHeapQueue<>() : new DelayQueue<>();
        };
    }
}
