package dev.qtrace.programs.survey;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;

/**
 * Many stalls that stand still, among secrets and among classes that complain when they are touched. With an argument,
 * it also keeps the collector moving objects.
 */
public final class Standstill {
    private static final String SECRET = "hunter2";
    private static final Map<Object, Object> BEANS = new ConcurrentHashMap<>();
    private static final Semaphore PERMITS = new Semaphore(0);
    private static final SynchronousQueue<String> HAND_OFF = new SynchronousQueue<>();
    private static final CountDownLatch STOPPED = new CountDownLatch(1);
    private static final ExecutorService LOOKUPS = Executors.newSingleThreadExecutor(task -> {
        Thread thread = new Thread(task, "lookup");
        thread.setDaemon(true);
        return thread;
    });
    private static final List<Connection> CONNECTIONS = new ArrayList<>();
    private static final BlockingQueue<String> VISITS = new ArrayBlockingQueue<>(1);

    static Future<?> indexing;
    static Future<?> pricing;
    static Future<?> splitting;
    static Object shortLived = new Touchy();
    static volatile Object garbage;

    private Standstill() {}

    public static void main(String[] arguments) throws Exception {
        for (int bean = 0; bean < 2000; bean++) {
            BEANS.put(SECRET + bean, new Touchy());
        }
        Orders orders = new Orders();
        BEANS.put(SECRET, orders);
        BEANS.put("list", new TouchyList());
        BEANS.put(
                "dormant",
                Class.forName(Standstill.class.getName() + "$Dormant", false, Standstill.class.getClassLoader()));
        Mailbox mailbox = new Mailbox();
        BEANS.put("mailbox", new Office(mailbox));
        for (int index = 0; index < 300; index++) {
            CONNECTIONS.add(new Connection(index % 2 == 0 ? 0 : index));
        }
        block(orders, mailbox);
        fail();
        Runtime.getRuntime().addShutdownHook(new Thread(STOPPED::countDown));
        if (arguments.length > 0) {
            churn();
        }
        Threads.announce();
        while (Threads.awaitLine()) {
            WeakReference<Object> watched = new WeakReference<>(shortLived);
            shortLived = null;
            // A survey that is under way holds what it has seen.
            for (System.gc(); watched.get() != null; System.gc()) {
                Thread.sleep(200);
            }
            System.out.println("collected=true");
        }
    }

    private static void block(Orders orders, Mailbox mailbox) throws Exception {
        Threads.block("order-taker", orders::accept);
        Threads.block("permit-taker", PERMITS::acquire);
        Threads.block("hander", () -> HAND_OFF.put(SECRET));
        Threads.block("stop-waiter", () -> STOPPED.await());
        Threads.block("mail-reader", mailbox::collect);
        Threads.block("local-permit-taker", () -> new Semaphore(1).acquire(2));
        BlockingQueue<String> captured = new LinkedBlockingDeque<>(7);
        Threads.block("captured-reader", () -> captured.take());
        VISITS.add(SECRET);
        Threads.blockVirtual("visitor", () -> VISITS.put(SECRET));
        Future<?> unused = LOOKUPS.submit(() -> {
            Thread.sleep(Long.MAX_VALUE);
            return null;
        });
        Future<String> plain = LOOKUPS.submit(() -> SECRET);
        Threads.block("task-waiter", () -> plain.get());
        CompletableFuture<Integer> staged =
                CompletableFuture.supplyAsync(() -> SECRET, LOOKUPS).thenApply(String::length);
        Threads.block("stage-waiter", () -> staged.join());
    }

    private static void fail() throws InterruptedException {
        ExecutorService once = Executors.newSingleThreadExecutor();
        indexing = once.submit(Standstill::index);
        pricing = CompletableFuture.runAsync(Standstill::price, once);
        splitting = ForkJoinPool.commonPool().submit(Standstill::split);
        once.shutdown();
        while (!indexing.isDone() || !pricing.isDone() || !splitting.isDone()) {
            Thread.sleep(5);
        }
    }

    private static void index() {
        throw new TouchyException();
    }

    private static void price() {
        throw new ArithmeticException(SECRET);
    }

    private static void split() {
        throw new UnsupportedOperationException(SECRET);
    }

    private static void churn() {
        Thread churner = new Thread(() -> {
            try {
                while (true) {
                    for (int chunk = 0; chunk < 200; chunk++) {
                        garbage = new byte[16_000];
                    }
                    Thread.sleep(10);
                }
            } catch (InterruptedException e) {
                throw new IllegalStateException(e);
            }
        });
        churner.setDaemon(true);
        churner.start();
    }

    static void complain() {
        System.out.println("touched by " + Thread.currentThread().getName());
    }

    static final class Orders {
        private final BlockingQueue<String> pending = new ArrayBlockingQueue<>(5);
        private final BlockingQueue<String> audit = new LinkedBlockingQueue<>(90);
        private final ConcurrentLinkedQueue<String> retries = new ConcurrentLinkedQueue<>();
        private final BlockingQueue<String> idle = new LinkedBlockingQueue<>();

        void accept() throws InterruptedException {
            while (true) {
                audit.put(SECRET);
                retries.add(SECRET);
                pending.put(SECRET);
            }
        }

        String ship() throws InterruptedException {
            return pending.take();
        }

        String rest() throws InterruptedException {
            return idle.take();
        }
    }

    static final class Office {
        final Mailbox mailbox;

        Office(Mailbox mailbox) {
            this.mailbox = mailbox;
        }
    }

    static final class Mailbox {
        private final List<String> letters = new ArrayList<>();

        synchronized void post(String letter) {
            letters.add(letter);
            notifyAll();
        }

        synchronized String collect() throws InterruptedException {
            while (letters.isEmpty()) {
                wait();
            }
            return letters.remove(0);
        }
    }

    static final class Connection {
        final Semaphore writing = new Semaphore(1);
        final BlockingQueue<String> unsent = new LinkedBlockingQueue<>();

        Connection(int backlog) {
            for (int message = 0; message < backlog; message++) {
                unsent.add(SECRET);
            }
        }
    }

    /** Its file is there, but nothing ever needs it. */
    static final class NeverLoaded {}

    static final class Dormant {
        static final Object STATE = new Object();

        static {
            complain();
        }
    }

    static final class Touchy {
        static NeverLoaded shared;
        NeverLoaded absent;
        final String password = SECRET;
        final char[] key = SECRET.toCharArray();
        final Map<String, String> headers = new HashMap<>();

        Touchy() {
            headers.put(SECRET, SECRET);
        }

        @Override
        public int hashCode() {
            complain();
            return 0;
        }

        @Override
        public boolean equals(Object other) {
            complain();
            return false;
        }

        @Override
        public String toString() {
            complain();
            return SECRET;
        }
    }

    @SuppressWarnings("serial")
    static final class TouchyList extends ArrayList<String> {
        @Override
        public Iterator<String> iterator() {
            complain();
            return super.iterator();
        }

        @Override
        public int size() {
            complain();
            return 0;
        }
    }

    @SuppressWarnings("serial")
    static final class TouchyException extends RuntimeException {
        TouchyException() {
            super(SECRET, new IllegalArgumentException(SECRET));
        }

        @Override
        public StackTraceElement[] getStackTrace() {
            complain();
            return super.getStackTrace();
        }

        @Override
        public synchronized Throwable getCause() {
            complain();
            return null;
        }

        @Override
        public String getMessage() {
            complain();
            return SECRET;
        }
    }
}
