package dev.qtrace.programs.tracing;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;

/**
 * A pool with one worker runs a few hundred quick tasks a second, all of them the same object. At each line of input it gets a
 * task that takes 300 ms, with five quick ones queued behind it.
 */
public final class SlowTasks {
    private static final ExecutorService pool = Executors.newFixedThreadPool(1, Pools.named("worker"));
    private static final Semaphore done = new Semaphore(0);
    private static final Runnable quick = done::release;

    private SlowTasks() {}

    public static void main(String[] arguments) throws Exception {
        Semaphore asked = new Semaphore(0);
        Actor.start("client", () -> {
            while (true) {
                if (asked.tryAcquire()) {
                    queueBehindASlowTask();
                }
                pool.execute(quick);
                done.acquire();
                Thread.sleep(3);
            }
        });
        Console.print("ready", true);
        while (Console.awaitLine()) {
            asked.release();
        }
    }

    private static void queueBehindASlowTask() throws InterruptedException {
        Semaphore queued = new Semaphore(0);
        pool.execute(Actor.runnable(() -> {
            queued.acquire();
            Thread.sleep(300);
        }));
        for (int task = 0; task < 5; task++) {
            pool.execute(quick);
        }
        queued.release();
        done.acquire(5);
    }
}
