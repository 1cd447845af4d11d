package dev.qtrace.benchmarks.workloads;

import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;

/** Workloads of one thread that never waits, so that all of the difference is the cost of the probes. */
final class Uncontended {
    private static final int BATCH = 1_000;
    private static final Object ELEMENT = new Object();

    private Uncontended() {}

    static void queue(Workers workers, Queue<Object> queue) {
        workers.repeat("worker", () -> {
            for (int index = 0; index < BATCH; index++) {
                offerAndPoll(queue);
            }
            return 2 * BATCH;
        });
    }

    /** Fills a collection with a hundred numbers and empties it, as a search or a parser does with its own. */
    static void plain(Workers workers, Queue<Integer> collection) {
        Integer[] numbers = new Random(1).ints(100).boxed().toArray(Integer[]::new);
        workers.repeat("worker", () -> {
            for (Integer number : numbers) {
                collection.offer(number);
            }
            int taken = 0;
            while (collection.poll() != null) {
                taken++;
            }
            return numbers.length + taken;
        });
    }

    static void manyQueues(Workers workers, int count) {
        List<Queue<Object>> queues = Stream.<Queue<Object>>generate(() -> new ArrayBlockingQueue<>(16))
                .limit(count)
                .toList();
        workers.repeat("worker", () -> {
            for (int index = 0; index < count; index++) {
                offerAndPoll(queues.get(index));
            }
            return 2 * count;
        });
    }

    static void lock(Workers workers) {
        // With a queue in use, whatever a tool does to queues and their locks has been done.
        offerAndPoll(new ArrayBlockingQueue<>(1));
        ReentrantLock lock = new ReentrantLock();
        Condition condition = lock.newCondition();
        workers.repeat("worker", () -> {
            for (int index = 0; index < BATCH; index++) {
                lock.lock();
                try {
                    condition.signal();
                } finally {
                    lock.unlock();
                }
            }
            return BATCH;
        });
    }

    private static void offerAndPoll(Queue<Object> queue) {
        if (!queue.offer(ELEMENT) || queue.poll() == null) {
            throw new IllegalStateException("the queue lost an element");
        }
    }
}
