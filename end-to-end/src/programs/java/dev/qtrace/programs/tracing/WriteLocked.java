package dev.qtrace.programs.tracing;

import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** A queue on a write lock's condition, whose consumer is woken once. */
public final class WriteLocked {
    private final Lock lock = new ReentrantReadWriteLock().writeLock();
    private final Condition filled = lock.newCondition();
    private Item held;

    public static void main(String[] arguments) throws Exception {
        WriteLocked box = new WriteLocked();
        Actor consumer = Actor.start("consumer", box::take).blockedIn("take");
        box.put(new Item());
        consumer.join();
    }

    void put(Item item) {
        lock.lock();
        try {
            held = item;
            filled.signal();
        } finally {
            lock.unlock();
        }
    }

    Item take() throws InterruptedException {
        lock.lock();
        try {
            while (held == null) {
                filled.await();
            }
            return held;
        } finally {
            lock.unlock();
        }
    }
}
