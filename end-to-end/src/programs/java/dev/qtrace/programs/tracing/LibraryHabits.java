package dev.qtrace.programs.tracing;

import java.util.AbstractQueue;
import java.util.Collections;
import java.util.Iterator;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;

/** Ways with queues that libraries have: each is set up, and then the program waits for its input to end. */
public final class LibraryHabits {
    static final ExecutorService WRAPPED = Executors.newFixedThreadPool(1, worker -> {
        Thread thread = new Thread(() -> worker.run(), "wrapped-worker");
        thread.setDaemon(true);
        return thread;
    });

    private LibraryHabits() {}

    public static void main(String[] arguments) throws Exception {
        SmallQueue<String> own = new SlotQueue<>();
        own.offer("one");
        own.poll();

        new LatchedQueue().poll(300, TimeUnit.MILLISECONDS);

        BlockingQueue<Long> numbers = new ArrayBlockingQueue<>(1);
        BlockingQueue<Long> overflow = new ArrayBlockingQueue<>(100);
        for (long number = 1_000; number < 1_020; number++) {
            if (!numbers.offer(number)) {
                overflow.add(number);
            }
        }

        CountDownLatch entered = new CountDownLatch(1);
        WRAPPED.execute(() -> {
            entered.countDown();
            while (true) {
                LockSupport.park();
            }
        });
        WRAPPED.execute(() -> {});
        entered.await();
        System.out.println("standing, with " + overflow.size() + " diverted");
        Console.awaitLine();
    }

    interface SmallQueue<E> {
        boolean offer(E element);

        E poll();
    }

    static final class SlotQueue<E> implements SmallQueue<E> {
        private final AtomicReference<E> slot = new AtomicReference<>();

        @Override
        public boolean offer(E element) {
            return slot.compareAndSet(null, element);
        }

        @Override
        public E poll() {
            return slot.getAndSet(null);
        }
    }

    /** Always empty. A consumer waits at a latch of its own. */
    static final class LatchedQueue extends AbstractQueue<String> {
        private volatile CountDownLatch waiter;

        public String poll(long timeout, TimeUnit unit) throws InterruptedException {
            waiter = new CountDownLatch(1);
            return waiter.await(timeout, unit) ? "woken" : null;
        }

        @Override
        public boolean offer(String element) {
            return false;
        }

        @Override
        public String poll() {
            return null;
        }

        @Override
        public String peek() {
            return null;
        }

        @Override
        public Iterator<String> iterator() {
            return Collections.emptyIterator();
        }

        @Override
        public int size() {
            return 0;
        }
    }
}
