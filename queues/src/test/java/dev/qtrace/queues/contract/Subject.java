package dev.qtrace.queues.contract;

import java.util.Queue;
import java.util.concurrent.BlockingQueue;

/** A queue to test. Its capacity is 0 for a hand-off, and {@link Integer#MAX_VALUE} without a bound. */
public record Subject(Kind kind, boolean jdk, int capacity) {
    public <E> Queue<E> create() {
        return jdk ? kind.jdk(capacity) : kind.ours(capacity);
    }

    public <E> BlockingQueue<E> createBlocking() {
        return (BlockingQueue<E>) this.<E>create();
    }

    /** A queue without room, which holds the items 0, 1, 2 and so on. */
    BlockingQueue<Item> createFull() {
        BlockingQueue<Item> queue = createBlocking();
        for (int number = 0; number < capacity; number++) {
            queue.add(new Item(number));
        }
        return queue;
    }

    Queue<Item> createWith(int... numbers) {
        Queue<Item> queue = create();
        queue.addAll(Item.list(numbers));
        return queue;
    }

    @Override
    public String toString() {
        return create().getClass().getSimpleName()
                + (kind.fair() ? ", fair" : "")
                + (kind.bounded() ? ", capacity " + capacity : "");
    }
}
