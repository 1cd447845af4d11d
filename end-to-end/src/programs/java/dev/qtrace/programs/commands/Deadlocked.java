package dev.qtrace.programs.commands;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Phaser;

/** Has two threads in a deadlock, and a pool whose worker waits for a task behind it. Prints each {@code ThreadInfo} on stderr. */
public final class Deadlocked {
    private static volatile Thread worker = Thread.currentThread();

    private Deadlocked() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Object left = new Object();
        Object right = new Object();
        Phaser both = new Phaser(2);
        Thread leftFirst = new Thread(() -> lock(left, right, both), "left \"first\"");
        Thread rightFirst = new Thread(() -> lock(right, left, both), "right-first");
        leftFirst.start();
        rightFirst.start();
        ExecutorService pool = Executors.newSingleThreadExecutor();
        Future<Integer> outer = pool.submit(() -> awaitInnerTask(pool));
        while (leftFirst.getState() != Thread.State.BLOCKED
                || rightFirst.getState() != Thread.State.BLOCKED
                || worker.getState() != Thread.State.WAITING) {
            Thread.sleep(1);
        }
        for (ThreadInfo thread : ManagementFactory.getThreadMXBean().dumpAllThreads(true, true)) {
            System.err.print(thread);
        }
        System.out.println("stuck");
        System.in.read();
        System.exit(outer.isDone() ? 1 : 0);
    }

    private static void lock(Object first, Object second, Phaser both) {
        synchronized (first) {
            both.arriveAndAwaitAdvance();
            synchronized (second) {
                throw new IllegalStateException("no deadlock");
            }
        }
    }

    private static int awaitInnerTask(ExecutorService pool) throws Exception {
        worker = Thread.currentThread();
        return pool.submit(() -> 1).get();
    }
}
