package dev.qtrace.programs.blockers;

import java.lang.management.ManagementFactory;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/**
 * {@code threads} parks 10,000 threads, {@code movers} one among 700 that keep moving,
 * and {@code futures} makes futures as fast as it can. At the end of the input it
 * prints how many it made, and the live heap, its own and the agent's together.
 */
public final class Multitudes {
    private static final int THREADS = 10_000;
    private static final int MOVERS = 700;
    private static final int FUTURES = 3_000_000;
    private static final int BATCH = 200;

    private final Stage stage;
    private final LongAdder made = new LongAdder();

    private Multitudes(Stage stage) {
        this.stage = stage;
    }

    public static void main(String[] arguments) throws Exception {
        Multitudes program = new Multitudes(new Stage(false));
        if (arguments[0].equals("threads")) {
            program.parkThreads();
        } else if (arguments[0].equals("movers")) {
            program.parkOneBehindMovers();
        } else {
            program.makeFutures();
        }
        System.out.println("ready");
        program.stage.awaitCue();
        System.out.println("made=" + program.made);
        System.gc();
        System.out.println("heap="
                + ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
    }

    /** Half wait for one lock, and half for a future of their own. */
    private void parkThreads() throws InterruptedException {
        Lock lock = new ReentrantLock();
        CountDownLatch held = new CountDownLatch(1);
        stage.start("owner", () -> {
            lock.lock();
            held.countDown();
            Stage.sleepForGood();
        });
        held.await();
        for (int i = 0; i < THREADS / 2; i++) {
            stage.start("locker-" + i, () -> lock.lock());
            stage.start("caller-" + i, () -> new CompletableFuture<>().get());
            made.add(2);
        }
    }

    private void parkOneBehindMovers() {
        for (int i = 0; i < MOVERS; i++) {
            stage.start("mover-" + i, () -> {
                while (true) {
                    Thread.sleep(20);
                }
            });
        }
        stage.start("caller", () -> new CompletableFuture<>().get());
    }

    /** Returns once there are more than the heap could hold, and goes on making them. */
    private void makeFutures() throws InterruptedException {
        ExecutorService pool = Executors.newSingleThreadExecutor(stage.named("worker"));
        stage.start("caller", () -> {
            while (true) {
                awaitBatch(pool);
            }
        });
        while (made.sum() < FUTURES) {
            Thread.sleep(20);
        }
    }

    /** One task completes a batch of promises, so that the pool's queue does not set the pace. */
    private void awaitBatch(ExecutorService pool) throws Exception {
        CompletableFuture<?>[] promises = new CompletableFuture<?>[BATCH];
        for (int i = 0; i < BATCH; i++) {
            promises[i] = new CompletableFuture<>();
        }
        Future<?> task = pool.submit(() -> {
            for (CompletableFuture<?> promise : promises) {
                promise.complete(null);
            }
        });
        for (CompletableFuture<?> promise : promises) {
            promise.get();
        }
        task.get();
        made.add(BATCH + 1);
    }
}
