package dev.qtrace.programs.faults;

import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.SynchronousQueue;

/** The application whose result no fault may change: numbers go through a locked, a lock-free and a parking queue. */
final class Traffic {
    static final int ROUND = 200;

    private final BlockingQueue<Integer> locked = lockedQueue();
    private final Queue<Integer> lockFree = new ConcurrentLinkedQueue<>();
    private final BlockingQueue<Integer> handoff = new SynchronousQueue<>();
    private long moved;

    private static BlockingQueue<Integer> lockedQueue() {
        return new ArrayBlockingQueue<>(2);
    }

    /** Throws unless each number arrives once, in order. */
    void round() throws Exception {
        FutureTask<Void> producer = start("producer", () -> {
            for (int number = 0; number < ROUND; number++) {
                locked.put(number);
            }
            return null;
        });
        FutureTask<Void> relay = start("relay", () -> {
            for (int number = 0; number < ROUND; number++) {
                lockFree.add(locked.take());
                handoff.put(lockFree.remove());
            }
            return null;
        });
        for (int number = 0; number < ROUND; number++) {
            int arrived = handoff.take();
            if (arrived != number) {
                throw new AssertionError(arrived + " arrived in place of " + number);
            }
        }
        producer.get();
        relay.get();
        moved += ROUND;
    }

    void printResult() {
        System.out.println("moved " + moved + " in order, left " + (locked.size() + lockFree.size()));
    }

    /** A failure ends the JVM, since the other threads would wait for ever. */
    private static FutureTask<Void> start(String name, Callable<Void> part) {
        FutureTask<Void> task = new FutureTask<>(part) {
            @Override
            protected void setException(Throwable failure) {
                failure.printStackTrace();
                Runtime.getRuntime().halt(1);
            }
        };
        new Thread(task, name).start();
        return task;
    }
}
