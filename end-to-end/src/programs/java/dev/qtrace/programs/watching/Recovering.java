package dev.qtrace.programs.watching;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/** A writer is too slow for its queue until a line of input mends it. The program ends with its input. */
public final class Recovering {
    private static final BlockingQueue<Integer> orders = new ArrayBlockingQueue<>(8);
    private static volatile boolean mended;

    private Recovering() {}

    private interface Step {
        void run() throws InterruptedException;
    }

    public static void main(String[] arguments) throws Exception {
        repeat("order-writer", () -> saveOrder(orders.take()));
        repeat("order-reader", () -> {
            orders.put(1);
            Thread.sleep(20);
        });
        System.out.println("ready");
        while (System.in.read() >= 0) {
            mended = true;
        }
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
