package dev.qtrace.queues.contract;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;

/** Every way to wait in a queue: with and without a timeout, and in a deque at both ends. */
final class Waits {
    private Waits() {}

    /** Calls that insert the item and return true, however long they have to wait. */
    static List<Callable<Boolean>> insertions(BlockingQueue<Item> queue, Item item) {
        List<Callable<Boolean>> calls = new ArrayList<>();
        calls.add(() -> put(queue, item));
        calls.add(() -> queue.offer(item, 1, DAYS));
        calls.add(() -> queue.offer(item, Long.MAX_VALUE - 1, NANOSECONDS));
        if (queue instanceof BlockingDeque<Item> deque) {
            calls.add(() -> {
                deque.putFirst(item);
                return true;
            });
            calls.add(() -> deque.offerFirst(item, 1, DAYS));
        }
        return calls;
    }

    /** Calls that remove an item and return it, however long they have to wait. */
    static List<Callable<Item>> removals(BlockingQueue<Item> queue) {
        List<Callable<Item>> calls = new ArrayList<>();
        calls.add(queue::take);
        calls.add(() -> queue.poll(1, DAYS));
        calls.add(() -> queue.poll(Long.MAX_VALUE - 1, NANOSECONDS));
        if (queue instanceof BlockingDeque<Item> deque) {
            calls.add(deque::takeLast);
            calls.add(() -> deque.pollLast(1, DAYS));
        }
        return calls;
    }

    static boolean put(BlockingQueue<Item> queue, Item item) throws InterruptedException {
        queue.put(item);
        return true;
    }
}
