package dev.qtrace.benchmarks.workloads;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Workloads on thread pools. */
final class Pools {
    private static final int TASKS_IN_FLIGHT = 8;
    private static final int IDLE_THREADS = 8;

    private Pools() {}

    /** Few tasks are in flight, so the workers wait, and are woken in turn: every thread takes part. */
    static void busy(Workers workers, int threads) {
        ThreadPoolExecutor pool = started(threads);
        Semaphore room = new Semaphore(TASKS_IN_FLIGHT);
        Runnable task = () -> {
            Work.check(Work.on(ThreadLocalRandom.current().nextLong() | 1));
            room.release();
        };
        workers.repeat("submitter", () -> {
            room.acquire();
            pool.execute(task);
            return 1;
        });
    }

    static void idle(int pools) throws InterruptedException, ExecutionException {
        for (int index = 0; index < pools; index++) {
            started(IDLE_THREADS).submit(() -> Work.check(Work.on(1))).get();
        }
    }

    private static ThreadPoolExecutor started(int threads) {
        ThreadPoolExecutor pool =
                new ThreadPoolExecutor(threads, threads, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>());
        pool.prestartAllCoreThreads();
        return pool;
    }
}
