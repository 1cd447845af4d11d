package dev.qtrace.programs.tracing;

import static java.util.concurrent.TimeUnit.HOURS;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.tomcat.util.threads.TaskQueue;

/**
 * At a line of input, each of two pools completes five tasks and then has two of its three workers stuck in a task: one at a
 * latch, and one in a queue. Then main wakes a thread ten times each through a queue, a condition and a monitor.
 */
public final class Errands {
    private static final int WAKES = 10;
    private static final CountDownLatch never = new CountDownLatch(1);
    private static final BlockingQueue<Item> nothing = new ArrayBlockingQueue<>(1);
    private static final BlockingQueue<Item> orders = new ArrayBlockingQueue<>(7);
    private static final Lock lock = new ReentrantLock();
    private static final Condition rung = lock.newCondition();
    private static final Object bell = new Object();
    private static int rings;

    private Errands() {}

    public static void main(String[] arguments) throws Exception {
        ThreadPoolExecutor jdk =
                new ThreadPoolExecutor(3, 3, 1, HOURS, new ArrayBlockingQueue<>(20), Pools.named("jdk"));
        TaskQueue queue = new TaskQueue(30);
        org.apache.tomcat.util.threads.ThreadPoolExecutor tomcat =
                new org.apache.tomcat.util.threads.ThreadPoolExecutor(3, 3, 1, HOURS, queue, Pools.named("tomcat"));
        queue.setParent(tomcat);
        jdk.prestartAllCoreThreads();
        Actor taker = Actor.start("taker", () -> {
            while (true) {
                orders.take();
                count();
            }
        });
        Actor awaiter = Actor.start("awaiter", Errands::awaitCondition);
        Actor listener = Actor.start("listener", Errands::awaitBell);
        Console.print("ready", true);
        Console.awaitLine();

        keepBusy(jdk);
        keepBusy(tomcat);
        wake(taker, "take", () -> orders.put(new Item()));
        wake(awaiter, "await", Errands::signal);
        wake(listener, "wait", Errands::ring);
        Console.print("done", true);
        Console.awaitLine();
        System.exit(0);
    }

    private static void keepBusy(Executor pool) {
        for (int task = 0; task < 5; task++) {
            pool.execute(() -> {});
        }
        pool.execute(Actor.runnable(never::await));
        pool.execute(Actor.runnable(nothing::take));
    }

    private static void wake(Actor waiter, String method, Actor.Script waking) throws Exception {
        for (int time = 0; time < WAKES; time++) {
            int before = counted();
            waiter.blockedIn(method);
            waking.play();
            Actor.await(() -> counted() > before);
        }
    }

    private static synchronized void count() {
        rings++;
    }

    private static synchronized int counted() {
        return rings;
    }

    @SuppressWarnings("LockNotBeforeTry") // It never returns.
    private static void awaitCondition() throws InterruptedException {
        lock.lock();
        while (true) {
            rung.await();
            count();
        }
    }

    private static void signal() {
        lock.lock();
        try {
            rung.signal();
        } finally {
            lock.unlock();
        }
    }

    private static void awaitBell() throws InterruptedException {
        synchronized (bell) {
            while (true) {
                bell.wait();
                count();
            }
        }
    }

    private static void ring() {
        synchronized (bell) {
            bell.notifyAll();
        }
    }
}
