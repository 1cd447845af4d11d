package dev.qtrace.programs.diagnosing;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/** Two queues of one refuse most offers. One is rung with a constant, and loses nothing; the other drops letters. */
public final class Doorbell {
    private enum Signal {
        DIRTY
    }

    private Doorbell() {}

    public static void main(String[] arguments) throws InterruptedException {
        BlockingQueue<Signal> bell = bell();
        BlockingQueue<String> mailbox = mailbox();
        serve(bell);
        serve(mailbox);
        for (int letter = 0; ; letter++) {
            bell.offer(Signal.DIRTY);
            mailbox.offer("letter " + letter);
            Thread.sleep(5);
        }
    }

    private static BlockingQueue<Signal> bell() {
        return new ArrayBlockingQueue<>(1);
    }

    private static BlockingQueue<String> mailbox() {
        return new ArrayBlockingQueue<>(1);
    }

    private static void serve(BlockingQueue<?> queue) {
        new Thread(() -> {
                    try {
                        while (true) {
                            queue.take();
                            Thread.sleep(100);
                        }
                    } catch (InterruptedException e) {
                        throw new IllegalStateException(e);
                    }
                })
                .start();
    }
}
