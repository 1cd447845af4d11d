package dev.qtrace.programs.tracing;

import java.rmi.RemoteException;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.FutureTask;

/**
 * Uses threads, a thread group, exceptions and a fork-join pool whose methods are overridden, and notes each call of one
 * that the agent makes. A line of input makes a task fail. The end of input prints the calls.
 */
public final class Overriders {
    private static final Set<String> called = new ConcurrentSkipListSet<>();
    private static final BlockingQueue<Item> fair = new ArrayBlockingQueue<>(2, true);
    private static final BlockingQueue<Item> own = new ArrayBlockingQueue<>(1);
    private static final ThreadGroup group = new Group();

    private Overriders() {}

    public static void main(String[] arguments) throws Exception {
        // Loads the classes that the workers need, since the JVM itself asks a thread that stays blocked for its id.
        fair.put(new Item());
        fair.take();
        start("producer", Overriders::produce);
        start("second-producer", Overriders::produce);
        start("consumer", () -> {
            while (true) {
                fair.take();
                Thread.sleep(30);
            }
        });
        start("sleeper", () -> new CountDownLatch(1).await());
        Pool pool = new Pool();
        pool.execute(Actor.runnable(() -> new CountDownLatch(1).await()));
        Console.print("ready", true);
        while (Console.awaitLine()) {
            fail(new Failure());
            fail(new RemoteException("remote", new Failure()));
        }
        Console.print("called", called);
    }

    private static void produce() throws InterruptedException {
        while (true) {
            ((Worker) Thread.currentThread()).interruptQuietly();
            fair.offer(new Item());
            Thread.interrupted();
            fair.put(new Item());
        }
    }

    private static void fail(Exception failure) {
        own.offer(new Item());
        own.poll();
        new FutureTask<>(() -> {
                    throw failure;
                })
                .run();
    }

    private static void start(String name, Actor.Script script) {
        new Worker(name, script).start();
    }

    /** The JDK calls some of these by itself, as a lock does that is interrupted. Only the agent's calls count. */
    private static void note(String method) {
        for (StackTraceElement frame : new Throwable().getStackTrace()) {
            if (frame.getClassName().startsWith("java.util.concurrent.locks.")) {
                return;
            }
            if (frame.getClassName().startsWith("dev.qtrace.agent.")) {
                called.add(method + " by " + frame);
                return;
            }
        }
    }

    private static final class Worker extends Thread {
        Worker(String name, Actor.Script script) {
            super(group, Actor.runnable(script), name);
            setDaemon(true);
        }

        void interruptQuietly() {
            super.interrupt();
        }

        @Override
        public void interrupt() {
            note("interrupt");
            super.interrupt();
        }

        @Override
        public boolean isInterrupted() {
            note("isInterrupted");
            return super.isInterrupted();
        }

        @Override
        public State getState() {
            note("getState");
            return State.TERMINATED;
        }

        @Override
        public StackTraceElement[] getStackTrace() {
            note("getStackTrace");
            return null;
        }

        @Override
        @SuppressWarnings("deprecation") // From Java 19.
        public long getId() {
            note("getId");
            return 7;
        }

        @Override
        public int hashCode() {
            note("hashCode");
            return 1;
        }

        @Override
        public boolean equals(Object other) {
            note("equals");
            return other instanceof Worker;
        }

        @Override
        public String toString() {
            note("toString");
            return "worker";
        }
    }

    private static final class Group extends ThreadGroup {
        Group() {
            super("workers");
        }

        @Override
        public int activeCount() {
            note("activeCount");
            return 0;
        }
    }

    private static final class Failure extends Exception {
        private static final long serialVersionUID = 1;

        Failure() {
            super("as given");
        }

        @Override
        public String getMessage() {
            note("getMessage");
            return "overridden";
        }

        @Override
        public synchronized Throwable getCause() {
            note("getCause");
            return null;
        }

        @Override
        public StackTraceElement[] getStackTrace() {
            note("getStackTrace");
            return null;
        }
    }

    private static final class Pool extends ForkJoinPool {
        Pool() {
            super(1, PoolWorker::new, null, false);
        }

        @Override
        public long getQueuedTaskCount() {
            note("getQueuedTaskCount");
            return 99;
        }

        @Override
        public int getQueuedSubmissionCount() {
            note("getQueuedSubmissionCount");
            return 99;
        }

        @Override
        public boolean isTerminated() {
            note("isTerminated");
            return true;
        }
    }

    private static final class PoolWorker extends ForkJoinWorkerThread {
        PoolWorker(ForkJoinPool pool) {
            super(pool);
        }

        @Override
        public ForkJoinPool getPool() {
            note("getPool");
            return super.getPool();
        }
    }
}
