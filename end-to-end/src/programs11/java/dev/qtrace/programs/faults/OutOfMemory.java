package dev.qtrace.programs.faults;

import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.locks.LockSupport;

/** Fills the heap, keeps it full while it uses queues that need no memory, lets go, and carries on. */
public final class OutOfMemory {
    /** Long enough for the recorder to have run into the full heap, too. */
    private static final long FULL_NANOS = 1_500_000_000;

    private static final Object ELEMENT = new Object();

    private OutOfMemory() {}

    public static void main(String[] arguments) throws Exception {
        Traffic traffic = new Traffic();
        traffic.round();
        Queue<Object> used = usedBefore();
        Queue<Object> untouched = firstUsedInAFullHeap();
        move(used);
        // Links the calls below while there is room for that.
        LockSupport.parkNanos(System.nanoTime() & 1);
        long moves = 0;

        Ballast.fillHeap();
        for (long began = System.nanoTime(); System.nanoTime() - began < FULL_NANOS || moves < 3; moves++) {
            move(used);
            move(untouched);
            Ballast.fillHeap();
            LockSupport.parkNanos(50_000_000);
        }
        Ballast.drop();

        traffic.round();
        traffic.printResult();
        System.out.println("moves in a full heap: " + moves);
    }

    private static Queue<Object> usedBefore() {
        return new ArrayBlockingQueue<>(1);
    }

    private static Queue<Object> firstUsedInAFullHeap() {
        return new ArrayBlockingQueue<>(1);
    }

    private static void move(Queue<Object> queue) {
        if (!queue.offer(ELEMENT) || queue.poll() == null || queue.poll() != null) {
            Ballast.drop();
            throw new AssertionError("the queue lost or doubled an element");
        }
    }
}
