package dev.qtrace.queues.contract;

import dev.qtrace.queues.CasRingQueue;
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

/** A queue of ours and the JDK's queue that it replaces. */
public enum Kind {
    RING,
    FAIR_RING,
    CAS_RING,
    TWO_LOCK,
    DEQUE,
    LOCK_FREE,
    HANDOFF,
    FAIR_HANDOFF,
    PRIORITY,
    DELAY;

    public boolean bounded() {
        return this == RING || this == FAIR_RING || this == CAS_RING || this == TWO_LOCK || this == DEQUE;
    }

    public boolean stores() {
        return this != HANDOFF && this != FAIR_HANDOFF;
    }

    public boolean heap() {
        return this == PRIORITY || this == DELAY;
    }

    public boolean fair() {
        return this == FAIR_RING || this == FAIR_HANDOFF;
    }

    /** The capacity counts only for a bounded kind. */
    public <E> Queue<E> ours(int capacity) {
        return withAnyElements(
                switch (this) {
                    case RING, FAIR_RING -> new OneLockRingQueue<>(capacity, fair());
                    case CAS_RING -> new CasRingQueue<>(capacity);
                    case TWO_LOCK -> new TwoLockLinkedQueue<>(capacity);
                    case DEQUE -> new OneLockLinkedDeque<>(capacity);
                    case LOCK_FREE -> new LockFreeLinkedQueue<>();
                    case HANDOFF, FAIR_HANDOFF -> new HandoffQueue<>(fair());
                    case PRIORITY -> new PriorityHeapQueue<>();
                    case DELAY -> new DelayHeapQueue<>();
                });
    }

    public <E> Queue<E> jdk(int capacity) {
        return withAnyElements(
                switch (this) {
                    case RING, FAIR_RING, CAS_RING -> new ArrayBlockingQueue<>(capacity, fair());
                    case TWO_LOCK -> new LinkedBlockingQueue<>(capacity);
                    case DEQUE -> new LinkedBlockingDeque<>(capacity);
                    case LOCK_FREE -> new ConcurrentLinkedQueue<>();
                    case HANDOFF, FAIR_HANDOFF -> new SynchronousQueue<>(fair());
                    case PRIORITY -> new PriorityBlockingQueue<>();
                    case DELAY -> new DelayQueue<>();
                });
    }

    @SuppressWarnings("unchecked") // Tests give the heaps only elements that suit them.
    private static <E> Queue<E> withAnyElements(Queue<?> queue) {
        return (Queue<E>) queue;
    }
}
