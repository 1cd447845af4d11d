package dev.qtrace.programs.faults;

import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** {@code THREADS QUEUES_EACH}: threads that each use some queues once, and report their sum through a shared one. */
public final class ShortLives {
    private static final int THREADS_AT_ONCE = 8;

    private ShortLives() {}

    public static void main(String[] arguments) throws InterruptedException {
        int threads = Integer.parseInt(arguments[0]);
        int queuesEach = Integer.parseInt(arguments[1]);
        BlockingQueue<Long> sums = sharedQueue();
        long total = 0;
        for (int index = 0; index < threads + THREADS_AT_ONCE; index++) {
            if (index >= THREADS_AT_ONCE) {
                total += sums.take();
            }
            if (index < threads) {
                new Thread(() -> sums.add(useOnceEach(queuesEach)), "request-" + index).start();
            }
        }
        System.out.println("total " + total);
    }

    private static BlockingQueue<Long> sharedQueue() {
        return new LinkedBlockingQueue<>();
    }

    private static long useOnceEach(int queues) {
        long sum = 0;
        for (int index = 0; index < queues; index++) {
            Queue<Integer> reply = index % 2 == 0 ? new ArrayBlockingQueue<>(1) : new ConcurrentLinkedQueue<>();
            reply.add(1);
            sum += reply.remove();
        }
        return sum;
    }
}
