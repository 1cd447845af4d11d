package dev.qtrace.benchmarks.workloads;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;

/** Workloads whose request threads wait on something other than a queue. */
final class Services {
    private static final int REQUEST_THREADS = 8;
    private static final int PERMITS = 2;
    private static final int BACKEND_THREADS = 4;

    private Services() {}

    /** A bulkhead. It is fair, so a thread that comes back for a permit parks behind the others. */
    static void semaphores(Workers workers) {
        Semaphore bulkhead = new Semaphore(PERMITS, true);
        for (int index = 1; index <= REQUEST_THREADS; index++) {
            workers.repeat("request-" + index, () -> {
                long request = parse();
                bulkhead.acquire();
                try {
                    Work.check(Work.on(request));
                } finally {
                    bulkhead.release();
                }
                return 1;
            });
        }
    }

    /** Each request waits for a task in a pool: half of them on a CompletableFuture, and half on a FutureTask. */
    static void futures(Workers workers) {
        ExecutorService backend = Executors.newFixedThreadPool(BACKEND_THREADS);
        for (int index = 1; index <= REQUEST_THREADS / 2; index++) {
            workers.repeat("joiner-" + index, () -> {
                long request = parse();
                Work.check(CompletableFuture.supplyAsync(() -> Work.on(request), backend)
                        .join());
                return 1;
            });
            workers.repeat("getter-" + index, () -> {
                long request = parse();
                Work.check(backend.submit(() -> Work.on(request)).get());
                return 1;
            });
        }
    }

    private static long parse() {
        return Work.on(ThreadLocalRandom.current().nextLong() | 1);
    }
}
