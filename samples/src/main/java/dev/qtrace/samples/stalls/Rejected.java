package dev.qtrace.samples.stalls;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** A pool with a short queue silently discards mail. In the healthy twin a failed offer only makes the pool grow. */
public final class Rejected {
    private Rejected() {}

    public static void start(Scenario scenario) {
        ExecutorService mail = new ThreadPoolExecutor(
                1,
                scenario.healthy() ? 64 : 2,
                1,
                TimeUnit.MINUTES,
                new ArrayBlockingQueue<>(4),
                Scenario.named("mailer"),
                new ThreadPoolExecutor.DiscardPolicy());
        scenario.thread("checkout", () -> confirmOrders(mail, scenario));
    }

    private static void confirmOrders(ExecutorService mail, Scenario scenario) throws InterruptedException {
        while (true) {
            mail.execute(() -> sendReceipt(scenario));
            Thread.sleep(8);
        }
    }

    private static void sendReceipt(Scenario scenario) {
        try {
            Thread.sleep(60);
            scenario.finishedOne();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
