package dev.qtrace.benchmarks.workloads;

import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** The soak's workload: everything that could make an agent grow, and one stall for the report to find. */
final class Churn {
    private Churn() {}

    static void start(Workers workers) {
        Handovers.pipeline(workers);
        workers.repeat("queue-maker", Churn::shortLivedQueues);
        workers.repeat("pool-maker", Churn::shortLivedPool);
        BlockingQueue<Object> audit = new ArrayBlockingQueue<>(16);
        workers.repeat("audit-source", () -> {
            audit.put(new Object());
            return 0;
        });
        workers.repeat("audit-writer", () -> {
            audit.take();
            writeSlowly();
            return 0;
        });
    }

    private static int shortLivedQueues() throws InterruptedException {
        for (int index = 0; index < 100; index++) {
            Queue<Integer> replies = index % 2 == 0 ? new ArrayBlockingQueue<>(1) : new ConcurrentLinkedQueue<>();
            replies.add(index);
            replies.remove();
        }
        Thread.sleep(10);
        return 0;
    }

    private static int shortLivedPool() throws InterruptedException, ExecutionException {
        ExecutorService pool = Executors.newFixedThreadPool(2);
        for (int task = 0; task < 10; task++) {
            pool.submit(() -> Work.check(Work.on(1))).get();
        }
        pool.shutdown();
        Thread.sleep(20);
        return 0;
    }

    private static void writeSlowly() throws InterruptedException {
        Thread.sleep(5);
    }
}
