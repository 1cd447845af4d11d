package dev.qtrace.queues;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The threads on one side of a {@link CasRingQueue} that wait until it is <em>ready</em> for them: until it has room, or
 * elements. They are woken oldest first, and one at a time.
 *
 * <p>Whoever makes the queue ready does so by a volatile write, and then reads {@code wakeWanted}. Whoever joins or
 * leaves the line writes {@code wakeWanted}, and then reads whether the queue is ready. So at least one sees the other.
 * If the flag is false, either the line is empty, and the next to join will see the change, or a woken thread has yet to
 * leave, and will see it then. That thread answers for the rest of the line: however its call ends, it must
 * {@link #passOn}. So a busy thread pays for one wake-up at most while the woken one waits for a processor.
 *
 * <p>The lock guards the line, and is never held during a park, an unpark or the user's code. Places are used again, so
 * waiting allocates nothing.
 */
final class ParkingLine {
    static final long FOREVER = Long.MAX_VALUE;

    /** A few microseconds, which is less than parking and waking cost. */
    private static final int MOST_SPIN_ROUNDS = Pauses.SPINNING_HELPS ? 16 : 0;

    private static final int FEWEST_SPIN_ROUNDS = Pauses.SPINNING_HELPS ? 1 : 0;
    private static final int MOST_SPARE_PLACES = 64;

    private final Object queue;
    private final BooleanSupplier ready;
    private final ReentrantLock lock;

    /** The line is a circle through this place, which is nobody's. */
    private final Place anchor = new Place();

    private @Nullable Place spare;
    private int spareCount;
    private boolean wokenYetToLeave;

    /** Whether there are threads in the line, and no woken one that has yet to leave. */
    private volatile boolean wakeWanted;

    /**
     * Falls by one whenever a spin was in vain, as it is when the other side is slow, or needs this thread's processor. If it
     * fell faster, two fast sides would soon stop spinning, and each would park before the other had woken.
     */
    private volatile int spinRounds = MOST_SPIN_ROUNDS;

    ParkingLine(Object queue, ReentrantLock lock, BooleanSupplier ready) {
        this.queue = queue;
        this.lock = lock;
        this.ready = ready;
    }

    /** Returns when the queue may be ready, or the time is up. The caller must end with {@link #passOn}. */
    void await(long nanos) throws InterruptedException {
        if (!spinUntilReady()) {
            Place place = join();
            try {
                if (!ready.getAsBoolean()) {
                    place.parkUntilWoken(nanos);
                }
            } finally {
                leave(place);
            }
        }
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
    }

    /** Follows the volatile write that has made the queue ready. */
    void wakeOne() {
        if (wakeWanted) {
            wakeFirst();
        }
    }

    /** Wakes the next thread, if the queue is still ready. */
    void passOn() {
        if (wakeWanted && ready.getAsBoolean()) {
            wakeFirst();
        }
    }

    private boolean spinUntilReady() {
        int rounds = spinRounds;
        boolean succeeded = false;
        for (int round = 0; round < rounds && !succeeded; round++) {
            Pauses.spin(1);
            succeeded = ready.getAsBoolean();
        }
        int nextRounds = succeeded ? MOST_SPIN_ROUNDS : Math.max(rounds - 1, FEWEST_SPIN_ROUNDS);
        if (nextRounds != rounds) {
            spinRounds = nextRounds; // An update that is lost in a race only makes one spin longer or shorter.
        }
        return succeeded;
    }

    private Place join() {
        lock.lock();
        try {
            Place place = spare;
            if (place == null) {
                place = new Place();
            } else {
                spare = place.nextSpare;
                place.nextSpare = null;
                spareCount--;
            }
            place.thread = Thread.currentThread();
            place.linkBefore(anchor);
            wakeWanted = !wokenYetToLeave;
            return place;
        } finally {
            lock.unlock();
        }
    }

    private void leave(Place place) {
        lock.lock();
        try {
            if (place.isWoken()) {
                wokenYetToLeave = false;
            } else {
                place.unlink();
            }
            wakeWanted = !wokenYetToLeave && anchor.next != anchor;
            if (spareCount < MOST_SPARE_PLACES) {
                place.nextSpare = spare;
                spare = place;
                spareCount++;
            }
        } finally {
            lock.unlock();
        }
    }

    private void wakeFirst() {
        Thread thread;
        lock.lock();
        try {
            if (!wakeWanted) {
                return;
            }
            thread = anchor.next.thread;
            anchor.next.unlink();
            wokenYetToLeave = true;
            wakeWanted = false;
        } finally {
            lock.unlock();
        }
        LockSupport.unpark(thread); // If it has left meanwhile, its next park returns early, as any park may.
    }

    private final class Place implements ForkJoinPool.ManagedBlocker {
        Place previous = this;
        Place next = this;

        @Nullable
        Place nextSpare;

        /** Null once the place is out of the line. */
        volatile @Nullable Thread thread;

        boolean isWoken() {
            return thread == null;
        }

        void linkBefore(Place successor) {
            previous = successor.previous;
            next = successor;
            previous.next = this;
            successor.previous = this;
        }

        void unlink() {
            previous.next = next;
            next.previous = previous;
            previous = this;
            next = this;
            thread = null;
        }

        void parkUntilWoken(long nanos) throws InterruptedException {
            Thread self = Thread.currentThread();
            long deadline = nanos == FOREVER ? 0 : System.nanoTime() + nanos;
            long remaining = nanos;
            while (remaining > 0 && !isWoken() && !self.isInterrupted()) {
                if (nanos != FOREVER) {
                    LockSupport.parkNanos(queue, remaining);
                    remaining = deadline - System.nanoTime();
                } else if (self instanceof ForkJoinWorkerThread) {
                    parkInPool();
                } else {
                    LockSupport.park(queue);
                }
            }
        }

        /** Lets the pool start a spare worker, since the other side may be a task that is queued behind this one. */
        private void parkInPool() throws InterruptedException {
            try {
                ForkJoinPool.managedBlock(this);
            } catch (RejectedExecutionException noSpareWorker) {
                block();
            }
        }

        @Override
        public boolean isReleasable() {
            return isWoken();
        }

        @Override
        public boolean block() {
            if (!isWoken()) { // Starting a spare worker can have parked this thread, and used up its wake-up.
                LockSupport.park(queue);
            }
            return true;
        }
    }
}
