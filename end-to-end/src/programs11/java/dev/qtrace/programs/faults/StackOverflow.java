package dev.qtrace.programs.faults;

import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.FutureTask;

/** Overflows the stack inside queue calls, and then carries on with the same queues. */
@SuppressWarnings("InfiniteRecursion") // That is the fault under test.
public final class StackOverflow {
    private static final int SWEEPS = 8;
    private static final int DEEPEST_LEVELS = 150;
    private static final Object ELEMENT = new Object();

    private final Queue<Object> queue;
    private int levelsLeft;
    private int returned;
    private int overflowed;

    private StackOverflow(Queue<Object> queue) {
        this.queue = queue;
    }

    public static void main(String[] arguments) throws Exception {
        Traffic traffic = new Traffic();
        traffic.round();
        underTheLock();
        atEveryDepth(lockFreeQueue());
        atEveryDepth(lockedQueue());
        traffic.round();
        traffic.printResult();
    }

    private static Queue<Object> lockFreeQueue() {
        return new ConcurrentLinkedQueue<>();
    }

    private static Queue<Object> lockedQueue() {
        return new ArrayBlockingQueue<>(2 * SWEEPS * DEEPEST_LEVELS);
    }

    /** An {@code equals} that never ends overflows in {@code contains}; another thread must then get the lock. */
    private static void underTheLock() throws Exception {
        BlockingQueue<Object> searched = new ArrayBlockingQueue<>(2);
        searched.put(ELEMENT);
        try {
            throw new AssertionError("contains returned " + searched.contains(new Bottomless()));
        } catch (StackOverflowError expected) {
            FutureTask<Object> take = new FutureTask<>(searched::take);
            new Thread(take).start();
            System.out.println(
                    "taken after an overflow under the lock: " + take.get().equals(ELEMENT));
        }
    }

    /** Offers with ever more stack left, so that the overflow strikes at each call that an offer makes. */
    private static void atEveryDepth(Queue<Object> queue) {
        StackOverflow sweep = new StackOverflow(queue);
        queue.add(ELEMENT);
        queue.remove();
        for (int round = 0; round < SWEEPS; round++) {
            sweep.levelsLeft = DEEPEST_LEVELS;
            sweep.descend();
        }
        int found = 0;
        while (queue.poll() != null) {
            found++;
        }
        // Even untraced, an offer that throws may have put its element in.
        if (sweep.overflowed == 0 || found < sweep.returned || found > sweep.returned + sweep.overflowed) {
            throw new AssertionError(sweep.returned + " returned, " + sweep.overflowed + " threw, found " + found);
        }
        System.out.println(queue.getClass().getSimpleName() + " held " + (found + 1));
    }

    private void descend() {
        try {
            descend();
        } catch (StackOverflowError bottom) {
            // The way back up begins here.
        }
        if (levelsLeft > 0) {
            levelsLeft--;
            try {
                queue.offer(ELEMENT);
                returned++;
            } catch (StackOverflowError expected) {
                overflowed++;
            }
        }
    }

    private static final class Bottomless {
        @Override
        public boolean equals(Object other) {
            return !new Bottomless().equals(other);
        }

        @Override
        public int hashCode() {
            return 0;
        }
    }
}
