package dev.qtrace.programs.tracing;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.locks.LockSupport;

/** The common pool gets a steady flow. At each line of input another pool gets a slow task, which runs a second inline, and 20 quick ones. */
public final class ForkedTasks {
    private ForkedTasks() {}

    public static void main(String[] args) throws Exception {
        ForkJoinPool pool = new ForkJoinPool(1);
        Thread ticker = new Thread(() -> {
            while (true) {
                ForkJoinPool.commonPool().execute(() -> {});
                LockSupport.parkNanos(20_000_000);
            }
        });
        ticker.setDaemon(true);
        ticker.start();
        Console.print("ready", true);
        while (Console.awaitLine()) {
            CountDownLatch done = new CountDownLatch(1);
            pool.execute(() -> {
                ForkJoinTask.adapt(ForkedTasks::pause).invoke();
                pause();
            });
            for (int task = 1; task < 20; task++) {
                pool.execute(() -> {});
            }
            pool.execute(done::countDown);
            done.await();
        }
    }

    private static void pause() {
        long end = System.nanoTime() + 300_000_000;
        while (System.nanoTime() - end < 0) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
    }
}
