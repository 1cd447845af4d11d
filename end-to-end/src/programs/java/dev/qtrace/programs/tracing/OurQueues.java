package dev.qtrace.programs.tracing;

import dev.qtrace.queues.CasRingQueue;
import dev.qtrace.queues.DelayHeapQueue;
import dev.qtrace.queues.HandoffQueue;
import dev.qtrace.queues.LockFreeLinkedQueue;
import dev.qtrace.queues.OneLockLinkedDeque;
import dev.qtrace.queues.OneLockRingQueue;
import dev.qtrace.queues.PriorityHeapQueue;
import dev.qtrace.queues.TwoLockLinkedQueue;

/** The queues of qtrace's own library, which needs Java 11. */
final class OurQueues {
    private OurQueues() {}

    static Subject oneLockRing() {
        return Subject.of(new OneLockRingQueue<>(16));
    }

    static Subject casRing() {
        return Subject.of(new CasRingQueue<>(16)).searching(null);
    }

    static Subject twoLockLinked() {
        return Subject.of(new TwoLockLinkedQueue<>(16));
    }

    static Subject oneLockLinkedDeque() {
        return Subject.of(new OneLockLinkedDeque<>(16));
    }

    static Subject lockFreeLinked() {
        return Subject.of(new LockFreeLinkedQueue<>());
    }

    static Subject handoff() {
        return Subject.of(new HandoffQueue<>());
    }

    static Subject fairHandoff() {
        return Subject.of(new HandoffQueue<>(true));
    }

    static Subject priorityHeap() {
        return Subject.of(new PriorityHeapQueue<>(2));
    }

    static Subject delayHeap() {
        return Subject.of(new DelayHeapQueue<>());
    }

    static Subject copiedOneLockRing() {
        return Subject.of(new OneLockRingQueue<>(16, false, JdkQueues.three())).createdWith(3);
    }

    static Subject copiedLockFreeLinked() {
        return Subject.of(new LockFreeLinkedQueue<>(JdkQueues.three())).createdWith(3);
    }
}
