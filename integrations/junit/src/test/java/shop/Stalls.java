package shop;

import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;

/** The code under test. */
final class Stalls {
    private Stalls() {}

    interface Work {
        void run() throws Exception;
    }

    static Thread start(String name, Work work) {
        Thread thread = new Thread(
                () -> {
                    try {
                        work.run();
                    } catch (InterruptedException e) {
                        // Told to stop.
                    } catch (Exception e) {
                        throw new IllegalStateException(e);
                    }
                },
                name);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    /** The caller and a clerk each fill the other's queue. An interrupt undoes it all. */
    static void deadlock() throws InterruptedException {
        BlockingQueue<Integer> orders = new ArrayBlockingQueue<>(1);
        BlockingQueue<Integer> receipts = new ArrayBlockingQueue<>(1);
        Thread clerk = start("clerk", () -> {
            while (true) {
                receipts.put(orders.take()); // the clerk's put
            }
        });
        try {
            orders.put(0);
            receipts.take();
            for (int order = 1; order < 10; order++) {
                orders.put(order); // the customer's put
            }
        } finally {
            clerk.interrupt();
        }
    }

    /** Two tasks that take two monitors in opposite orders. */
    static List<Runnable> crossedLocks() {
        Object stock = new Object();
        Object ledger = new Object();
        CountDownLatch both = new CountDownLatch(2);
        return List.of(() -> lockBoth(stock, ledger, both), () -> lockBoth(ledger, stock, both));
    }

    private static void lockBoth(Object first, Object second, CountDownLatch both) {
        synchronized (first) {
            meet(both);
            synchronized (second) { // the second lock
                both.countDown();
            }
        }
    }

    static void meet(CountDownLatch both) {
        both.countDown();
        try {
            both.await();
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Keeps a packer too busy for that long, then stops it. */
    static void slowConsumer(long millis) throws InterruptedException {
        BlockingQueue<Integer> parcels = new ArrayBlockingQueue<>(2);
        Thread packer = start("packer", () -> {
            while (true) {
                parcels.take();
                pack();
            }
        });
        long start = System.nanoTime();
        while (System.nanoTime() - start < millis * 1_000_000) {
            parcels.put(1);
        }
        packer.interrupt();
    }

    private static void pack() throws InterruptedException {
        Thread.sleep(50);
    }
}
