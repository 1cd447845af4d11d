package dev.qtrace.samples.stalls;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executors;

/** The billing task throws on a bad amount. Nobody reads its Future, so the till just waits for good. */
public final class DeadConsumer {
    private final BlockingQueue<String> payments = new ArrayBlockingQueue<>(16);
    private final Scenario scenario;

    private DeadConsumer(Scenario scenario) {
        this.scenario = scenario;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // That is the fault.
    public static void start(Scenario scenario) {
        DeadConsumer shop = new DeadConsumer(scenario);
        Executors.newSingleThreadExecutor(Scenario.named("billing")).submit(shop::bookPayments);
        scenario.thread("till", shop::takePayments);
    }

    private void takePayments() throws InterruptedException {
        for (int number = 1; ; number++) {
            payments.put(number == 20 ? "12,50" : "1250");
            Thread.sleep(5);
        }
    }

    private Void bookPayments() throws InterruptedException {
        while (true) {
            try {
                book(payments.take());
            } catch (NumberFormatException e) {
                if (!scenario.healthy()) {
                    throw new IllegalStateException("cannot book a payment", e);
                }
            }
        }
    }

    private void book(String cents) {
        if (Integer.parseInt(cents) > 0) {
            scenario.finishedOne();
        }
    }
}
