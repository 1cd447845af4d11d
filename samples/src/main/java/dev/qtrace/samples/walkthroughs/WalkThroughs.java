package dev.qtrace.samples.walkthroughs;

import dev.qtrace.queues.OneLockRingQueue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/** Short stories of what happens inside a queue, to trace with {@code detail=full} and read with {@code qtrace steps}. */
public final class WalkThroughs {
    private static final int RING_CAPACITY = 3;

    /** One walk-through. */
    @FunctionalInterface
    public interface Script {
        void play() throws InterruptedException;
    }

    private WalkThroughs() {}

    public static void fairRing(boolean jdk) throws InterruptedException {
        FairRing.play(ring(jdk, true));
    }

    public static void unfairRing(boolean jdk) throws InterruptedException {
        UnfairRing.play(() -> ring(jdk, false));
    }

    public static void casRing() throws InterruptedException {
        CasRing.play();
    }

    public static void twoLocks() throws InterruptedException {
        TwoLocks.play();
    }

    public static void lostCas() throws InterruptedException {
        LostCas.play();
    }

    public static void handoff() throws InterruptedException {
        Handoff.play();
    }

    public static void heap() {
        Heap.play();
    }

    public static void leaderAndFollowers() throws InterruptedException {
        LeaderAndFollowers.play();
    }

    private static BlockingQueue<Object> ring(boolean jdk, boolean fair) {
        BlockingQueue<Object> ring;
        if (jdk) {
            ring = new ArrayBlockingQueue<>(RING_CAPACITY, fair);
        } else {
            ring = new OneLockRingQueue<>(RING_CAPACITY, fair);
        }
        return ring;
    }
}
