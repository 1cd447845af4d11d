package dev.qtrace.programs.watching;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A writer is too slow for its queue until a line of input mends it. The program ends with its input. */
public final class Recovering {
    private static final BlockingQueue<Integer> orders = new ArrayBlockingQueue<>(8);
    private static volatile boolean mended;

    private Recovering() {}

    private interface Step {
        void run() throws InterruptedException;
    }

    public static void main(String[] arguments) throws Exception {
        ExecutorService mailer = Executors.newSingleThreadExecutor();
        repeat("order-writer", () -> saveOrder(orders.take()));
        repeat("order-reader", () -> {
            orders.put(1);
            mailer.execute(Thread::yield);
            Thread.sleep(20);
        });
        System.out.println("ready");
        while (System.in.read() >= 0) {
            mended = true;
        }
        System.exit(0);
    }

    private static void saveOrder(int items) throws InterruptedException {
        if (!mended) {
            Thread.sleep(200L * items);
        }
    }

    private static void repeat(String name, Step step) {
        Thread thread = new Thread(
                () -> {
                    try {
                        while (true) {
                            step.run();
                        }
                    } catch (InterruptedException e) {
                        throw new IllegalStateException(e);
                    }
                },
                name);
        thread.setDaemon(true);
        thread.start();
    }
}
