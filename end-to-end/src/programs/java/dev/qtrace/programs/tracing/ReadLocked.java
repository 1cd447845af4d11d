package dev.qtrace.programs.tracing;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * A producer waits for room while it holds a read lock, and its consumer waits for the write lock. If the argument is
 * true, the producer was not the lock's first reader. A line of input ends the program.
 */
public final class ReadLocked {
    private static final ReadWriteLock lock = new ReentrantReadWriteLock();
    private static final BlockingQueue<Integer> changes = new ArrayBlockingQueue<>(1);

    private ReadLocked() {}

    public static void main(String[] arguments) throws Exception {
        boolean secondReader = Boolean.parseBoolean(arguments[0]);
        if (secondReader) {
            lock.readLock().lock();
        }
        Actor.start("publisher", ReadLocked::publish).blockedIn("put");
        if (secondReader) {
            lock.readLock().unlock();
        }
        Actor.start("applier", ReadLocked::apply);
        Console.awaitLine();
        System.exit(0);
    }

    private static void publish() throws InterruptedException {
        lock.readLock().lock();
        try {
            for (int change = 0; change < 3; change++) {
                changes.put(change);
            }
        } finally {
            lock.readLock().unlock();
        }
    }

    private static void apply() throws InterruptedException {
        int change = changes.take();
        lock.writeLock().lock();
        try {
            Console.print("applied", change);
        } finally {
            lock.writeLock().unlock();
        }
    }
}
