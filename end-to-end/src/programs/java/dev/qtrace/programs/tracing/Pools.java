package dev.qtrace.programs.tracing;

import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;

/** Uses one executor of each kind, then keeps two fork/join pools backed up until its input ends. */
public final class Pools {
    private static final List<Object> KEPT = new ArrayList<>();

    private Pools() {}

    public static void main(String[] arguments) throws Exception {
        fixed();
        cached();
        scheduled();
        rejecting();
        failing();
        backUp(new ForkJoinPool(1), 40);
        backUp(ForkJoinPool.commonPool(), 25);
        Console.print("ready", true);
        Console.awaitLine();
    }

    static ThreadFactory named(String prefix) {
        AtomicInteger count = new AtomicInteger();
        return task -> {
            Thread thread = new Thread(task, prefix + "-" + count.incrementAndGet());
            thread.setDaemon(true);
            return thread;
        };
    }

    private static void fixed() throws Exception {
        ThreadPoolExecutor pool = (ThreadPoolExecutor) Executors.newFixedThreadPool(3, named("invoice-worker"));
        pool.prestartAllCoreThreads();
        List<Future<?>> results = new ArrayList<>();
        CountDownLatch everyWorkerHasOne = new CountDownLatch(3);
        for (int i = 0; i < 500; i++) {
            results.add(pool.submit(new Invoice(everyWorkerHasOne)));
        }
        for (Future<?> result : results) {
            result.get();
        }
        stop(pool);
    }

    /** A task passes through the hand-off queue unless it starts a thread. */
    private static void cached() throws Exception {
        ThreadPoolExecutor pool = (ThreadPoolExecutor) Executors.newCachedThreadPool(named("mailer"));
        for (int i = 0; i < 200; i++) {
            pool.submit(new Invoice()).get();
        }
        Console.print("cached.threads", pool.getLargestPoolSize());
        stop(pool);
    }

    private static void scheduled() throws Exception {
        ScheduledThreadPoolExecutor pool = new ScheduledThreadPoolExecutor(2, named("reminder"));
        pool.setRemoveOnCancelPolicy(true);
        List<Future<?>> results = new ArrayList<>();
        for (int i = 0; i < 100; i++) {
            results.add(pool.schedule(new Invoice(), i < 99 ? i % 5 : 400, MILLISECONDS));
        }
        for (Future<?> result : results) {
            result.get();
        }
        pool.schedule(new Invoice(), 1, HOURS).cancel(false);
        stop(pool);
    }

    private static void rejecting() throws Exception {
        ThreadPoolExecutor pool =
                new ThreadPoolExecutor(1, 1, 0, HOURS, new ArrayBlockingQueue<>(4), named("thumbnailer"));
        CountDownLatch gate = new CountDownLatch(1);
        pool.execute(() -> pass(gate));
        int rejected = 0;
        for (int i = 0; i < 11; i++) {
            try {
                pool.execute(new Invoice());
            } catch (RejectedExecutionException e) {
                rejected++;
            }
        }
        Console.print("rejecting.rejected", rejected);
        gate.countDown();
        Actor.await(() -> pool.getCompletedTaskCount() == 5);
        stop(pool);
    }

    private static void failing() throws Exception {
        ThreadPoolExecutor pool =
                new ThreadPoolExecutor(1, 1, 0, HOURS, new LinkedBlockingQueue<>(), named("importer"));
        pool.prestartAllCoreThreads();
        try {
            pool.submit(Pools::importFile).get();
        } catch (ExecutionException e) {
            Console.print("failing.exception", e.getCause().getClass().getName());
        }
        stop(pool);
    }

    private static void importFile() {
        new LinkedBlockingQueue<String>().add("first line");
        throw new IllegalStateException("import failed", new IOException("disk gone"));
    }

    private static void backUp(ForkJoinPool pool, int tasks) throws InterruptedException {
        KEPT.add(pool);
        CountDownLatch never = new CountDownLatch(1);
        CountDownLatch occupied = new CountDownLatch(1);
        pool.execute(() -> {
            occupied.countDown();
            pass(never);
        });
        occupied.await();
        for (int i = 0; i < tasks; i++) {
            pool.execute(new Invoice());
        }
    }

    private static void pass(CountDownLatch gate) {
        try {
            gate.await();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    private static void stop(ExecutorService pool) throws InterruptedException {
        KEPT.add(pool);
        pool.shutdown();
        pool.awaitTermination(1, HOURS);
    }

    static final class Invoice implements Runnable {
        private final CountDownLatch meeting;

        Invoice() {
            this(new CountDownLatch(0));
        }

        Invoice(CountDownLatch meeting) {
            this.meeting = meeting;
        }

        @Override
        public void run() {
            meeting.countDown();
            pass(meeting);
        }
    }
}
