package dev.qtrace.programs.diagnosing;

import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Phaser;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import java.util.stream.Collectors;

/** Several unrelated hangs in one JVM. Those with an address are rebuilt from that report. */
@SuppressWarnings("LockNotBeforeTry") // These are the faults.
public final class ReportedStalls {
    private static final CountDownLatch SHUTDOWN = new CountDownLatch(1);

    /** On Java 8 an attach finds no child that only a local variable holds. */
    private static final List<Process> CHILDREN = new CopyOnWriteArrayList<>();

    private static final int WAITING = 13;

    /** The main thread, and the two in initializers. */
    private static final int RUNNING = 3;

    private ReportedStalls() {}

    public static void main(String[] arguments) throws Exception {
        new Bus().start();
        Columns.start();
        new Study().start();
        new Storage().start();
        new Mesh().start();
        new Payments().start();
        new Catalog().start();
        new Tiles().start();
        start("inventory", ReportedStalls::listDevices);
        while (!allStand()) {
            Thread.sleep(10);
        }
        System.out.println("standing");
        SHUTDOWN.await();
    }

    private static boolean allStand() {
        List<Thread> alive = Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> !thread.isDaemon())
                .collect(Collectors.toList());
        return alive.size() == WAITING + RUNNING
                && alive.stream()
                                .filter(thread -> thread.getState().name().endsWith("WAITING"))
                                .count()
                        == WAITING;
    }

    private static void start(String name, Callable<?> job) {
        new Thread(
                        () -> {
                            try {
                                job.call();
                            } catch (Exception e) {
                                throw new IllegalStateException(e);
                            }
                        },
                        name)
                .start();
    }

    /** https://github.com/oshi/oshi/issues/95: nobody reads the child's output. */
    private static int listDevices() throws Exception {
        Process child = new ProcessBuilder("seq", "1000000").start();
        CHILDREN.add(child);
        return child.waitFor();
    }

    /** https://github.com/SpigotMC/BungeeCord/issues/1493: a listener asks for the write lock under the read lock. */
    private static final class Bus {
        private final ReadWriteLock lock = new ReentrantReadWriteLock();

        void start() {
            ReportedStalls.start("poster", this::post);
        }

        private Void post() {
            lock.readLock().lock();
            try {
                register();
                return null;
            } finally {
                lock.readLock().unlock();
            }
        }

        private void register() {
            lock.writeLock().lock();
            lock.writeLock().unlock();
        }
    }

    /** https://github.com/apache/systemds/pull/2502: two initializers need each other. */
    private static final class Columns {
        private static final Phaser BOTH_INSIDE = new Phaser(2);

        static void start() {
            ReportedStalls.start("dense", () -> Dense.WIDTH);
            ReportedStalls.start("sparse", () -> Sparse.WIDTH);
        }

        private static final class Dense {
            static final int WIDTH = BOTH_INSIDE.arriveAndAwaitAdvance() + Sparse.WIDTH;
        }

        private static final class Sparse {
            static final int WIDTH = BOTH_INSIDE.arriveAndAwaitAdvance() + Dense.WIDTH;
        }
    }

    /** https://github.com/powsybl/powsybl-core/pull/657: an Error passes the catch that completes the future. */
    private static final class Study {
        private final CompletableFuture<Integer> result = new CompletableFuture<>();

        void start() {
            ReportedStalls.start("solver", this::compute);
            ReportedStalls.start("study", () -> result.join());
        }

        private Void compute() {
            try {
                result.complete(load());
            } catch (RuntimeException e) {
                result.completeExceptionally(e);
            }
            return null;
        }

        private int load() {
            throw new UnsatisfiedLinkError("no solver");
        }
    }

    /** https://github.com/Draegerwerk/SDCcc/issues/188: one of a barrier's parties has died. */
    private static final class Storage {
        private final CyclicBarrier flushed = new CyclicBarrier(3);

        void start() {
            for (int writer = 0; writer < 3; writer++) {
                boolean fails = writer == 0;
                ReportedStalls.start("writer-" + writer, () -> store(fails));
            }
        }

        private int store(boolean fails) throws Exception {
            if (fails) {
                throw new IllegalArgumentException("too long");
            }
            return flushed.await();
        }
    }

    /** A party returns without leaving its phaser. */
    private static final class Mesh {
        private final Phaser step = new Phaser(3);

        void start() {
            for (int region = 0; region < 3; region++) {
                boolean converged = region == 0;
                ReportedStalls.start("region-" + region, () -> solve(converged));
            }
        }

        private int solve(boolean converged) {
            if (converged) {
                return 0;
            }
            step.arriveAndAwaitAdvance();
            return step.arriveAndDeregister();
        }
    }

    /** https://github.com/spring-projects/spring-framework/issues/26250: each holds a connection and needs a second. */
    private static final class Payments {
        private final Semaphore connections = new Semaphore(2);
        private final Phaser bothHaveOne = new Phaser(2);

        void start() {
            ReportedStalls.start("payment-1", this::pay);
            ReportedStalls.start("payment-2", this::pay);
        }

        private Void pay() throws InterruptedException {
            connections.acquire();
            try {
                bothHaveOne.arriveAndAwaitAdvance();
                audit();
                return null;
            } finally {
                connections.release();
            }
        }

        private void audit() throws InterruptedException {
            connections.acquire();
            connections.release();
        }
    }

    /** An early return keeps a lock, and its owner goes on to other things. */
    private static final class Catalog {
        private final Lock lock = new ReentrantLock();

        void start() {
            ReportedStalls.start("editor", this::edit);
        }

        private Void edit() throws InterruptedException {
            update(true);
            ReportedStalls.start("browser", this::browse);
            SHUTDOWN.await();
            return null;
        }

        private void update(boolean unchanged) {
            lock.lock();
            if (unchanged) {
                return;
            }
            lock.unlock();
        }

        private Void browse() {
            lock.lock();
            try {
                return null;
            } finally {
                lock.unlock();
            }
        }
    }

    /** A slow reader of a lock that knows no owner. */
    private static final class Tiles {
        private final StampedLock lock = new StampedLock();

        void start() {
            ReportedStalls.start("renderer", this::render);
        }

        private Void render() throws InterruptedException {
            long stamp = lock.readLock();
            try {
                ReportedStalls.start("painter", this::paint);
                Thread.sleep(Long.MAX_VALUE);
                return null;
            } finally {
                lock.unlockRead(stamp);
            }
        }

        private Void paint() {
            lock.unlockWrite(lock.writeLock());
            return null;
        }
    }
}
