package dev.qtrace.queues;

import java.util.concurrent.locks.LockSupport;

/** The short waits of a {@link CasRingQueue}, which nobody is asked to end. */
final class Pauses {
    /** On one processor, no other thread can do anything during a spin. */
    static final boolean SPINNING_HELPS = Runtime.getRuntime().availableProcessors() > 1;

    /** Some hundred nanoseconds: time for another thread to move dozens of elements with its cache lines to itself. */
    private static final int SPINS_IN_A_ROUND = 16;

    private static final int ROUNDS_TO_STAND_BACK = 4;
    private static final int MOST_DOUBLINGS_AFTER_LOSS = 2;
    private static final int ROUNDS_FOR_A_SLOT = SPINNING_HELPS ? 8 : 0;
    private static final long SHORTEST_SLEEP_NANOS = 1_000;
    private static final int MOST_DOUBLINGS_OF_SLEEP = 10;

    private Pauses() {}

    static void spin(int rounds) {
        for (int spins = rounds * SPINS_IN_A_ROUND; spins > 0; spins--) {
            Thread.onSpinWait();
        }
    }

    static void toFallBehind() {
        spin(ROUNDS_TO_STAND_BACK);
    }

    /** Leaves the counter to the winner for a while. Threads that take turns at it are slower together than one alone. */
    static void afterLostRace(int earlierLosses) {
        if (SPINNING_HELPS) {
            spin(ROUNDS_TO_STAND_BACK << Math.min(earlierLosses, MOST_DOUBLINGS_AFTER_LOSS));
        }
    }

    /**
     * Waits for a thread that has claimed a slot to write it. That is its next instruction, so if a spin is not enough, it
     * has lost its processor, and may need this one.
     */
    @SuppressWarnings("ThreadPriorityCheck") // An interrupted thread cannot park.
    static void forClaimedSlot(int earlierPauses) {
        if (earlierPauses < ROUNDS_FOR_A_SLOT) {
            spin(1);
        } else if (Thread.currentThread().isInterrupted()) {
            Thread.yield();
        } else {
            int doublings = Math.min(earlierPauses - ROUNDS_FOR_A_SLOT, MOST_DOUBLINGS_OF_SLEEP);
            LockSupport.parkNanos(SHORTEST_SLEEP_NANOS << doublings);
        }
    }
}
