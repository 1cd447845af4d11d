package dev.qtrace.programs.diagnosing;

import java.net.URL;
import java.net.URLClassLoader;
import java.util.AbstractQueue;
import java.util.Collections;
import java.util.Iterator;
import java.util.Queue;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;

/**
 * Gives a trace with {@code detail=full,include=*Sealed} every type of record, so that one trace can stand for a release.
 * Its first stall is a consumer that needs 350 ms for an order. It ends after five seconds.
 */
public final class EveryRecord {
    private static final BlockingQueue<Integer> orders = new ArrayBlockingQueue<>(2);
    private static final Queue<Integer> log = new ConcurrentLinkedQueue<>();
    private static final Semaphore connections = new Semaphore(1);
    private static final Object saved = new Object();
    private static final CompletableFuture<Object> failed = new CompletableFuture<>();
    static Process child;

    private EveryRecord() {}

    public static void main(String[] arguments) throws Exception {
        failed.completeExceptionally(new IllegalStateException("no prices"));
        child = new ProcessBuilder("yes").start();
        start("order-reader", () -> {
            while (true) {
                orders.put(1);
            }
        });
        start("order-writer", () -> {
            while (true) {
                save(orders.take());
            }
        });
        start("auditor", EveryRecord::audit);
        start("logger", () -> log.add(0));
        Timer timer = new Timer("timer", true);
        timer.schedule(new Nap(), 0);
        timer.schedule(new Nap(), 1);
        loadAQueueClassThatCannotBeTraced();
        Thread.sleep(5000);
        child.destroy();
    }

    private static void save(int order) throws InterruptedException {
        connections.acquire();
        try {
            Thread.sleep(350);
        } finally {
            connections.release();
        }
        log.add(order);
        synchronized (saved) {
            saved.notifyAll();
        }
    }

    private static Object audit() throws InterruptedException {
        synchronized (saved) {
            while (true) {
                saved.wait();
                log.poll();
            }
        }
    }

    /** The agent writes a notice of a queue class whose loader hides the probes. */
    private static void loadAQueueClassThatCannotBeTraced() throws Exception {
        URL[] path = {EveryRecord.class.getProtectionDomain().getCodeSource().getLocation()};
        try (URLClassLoader sealed = new URLClassLoader(path, null) {
            @Override
            protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
                return name.startsWith("java.") ? super.loadClass(name, resolve) : findClass(name);
            }
        }) {
            sealed.loadClass(EveryRecord.class.getName() + "$Sealed");
        }
    }

    static final class Sealed extends AbstractQueue<Object> {
        @Override
        public boolean offer(Object element) {
            return false;
        }

        @Override
        public Object poll() {
            return null;
        }

        @Override
        public Object peek() {
            return null;
        }

        @Override
        public int size() {
            return 0;
        }

        @Override
        public Iterator<Object> iterator() {
            return Collections.emptyIterator();
        }
    }

    private static void start(String name, Callable<Object> job) {
        Thread thread = new Thread(new FutureTask<>(job), name);
        thread.setDaemon(true);
        thread.start();
    }

    private static final class Nap extends TimerTask {
        @Override
        public void run() {
            try {
                Thread.sleep(600);
            } catch (InterruptedException e) {
                throw new IllegalStateException(e);
            }
        }
    }
}
