package dev.qtrace.samples.stalls;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A price service answers in 2 ms, but after a second in 400. The pool is large, so nothing queues. */
public final class Slowdown {
    private static final int QUICK_ORDERS = 50;

    private Slowdown() {}

    public static void start(Scenario scenario) {
        ExecutorService checkout = Executors.newFixedThreadPool(32, Scenario.named("checkout"));
        scenario.thread("shoppers", () -> {
            // A pool starts a thread for each of its first tasks, without its queue.
            for (int order = -32; ; order++) {
                long millis = scenario.healthy() || order < QUICK_ORDERS ? 2 : 400;
                checkout.execute(() -> {
                    fetchPrice(millis);
                    scenario.finishedOne();
                });
                Thread.sleep(order < 0 ? 0 : 20);
            }
        });
    }

    private static void fetchPrice(long millis) {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
