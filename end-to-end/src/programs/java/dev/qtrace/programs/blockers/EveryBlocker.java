package dev.qtrace.programs.blockers;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Phaser;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;

/**
 * One blocker of each kind, with the threads "NAME waiter", "NAME second" and "NAME releaser". Owners never let go.
 * The other releasers begin at the first line of input, and keep releasing. The argument says whether the threads are
 * virtual.
 */
public final class EveryBlocker {
    private static final int REFUSALS = 1000;

    private final Stage stage;
    private final CountDownLatch cue = new CountDownLatch(1);
    private final StampedLock stamped = new StampedLock();
    private final Semaphore permits = onePermit();

    private EveryBlocker(Stage stage) {
        this.stage = stage;
    }

    public static void main(String[] arguments) throws Exception {
        Stage stage = new Stage(Boolean.parseBoolean(arguments[0]));
        EveryBlocker program = new EveryBlocker(stage);
        program.monitor();
        program.locks();
        program.semaphore();
        program.condition();
        program.objectWait();
        program.tasks();
        program.promise();
        program.meetings();
        program.joinAndPipe();
        program.timers();
        program.oneLatchForEachCall();
        Process child = program.childProcess();
        while (stage.awaitCue()) {
            program.cue.countDown();
        }
        child.destroy();
        System.exit(0);
    }

    private void monitor() throws InterruptedException {
        Ledger ledger = new Ledger();
        CountDownLatch held = new CountDownLatch(1);
        stage.start("monitor releaser", () -> ledger.keep(held));
        held.await();
        waiters("monitor", () -> ledger.keep(held));
    }

    private void locks() throws InterruptedException {
        Lock lock = new ReentrantLock();
        holder("lock", lock::lock);
        waiters("lock", () -> lock.lock());

        ReentrantReadWriteLock shared = new ReentrantReadWriteLock();
        holder("read lock", shared.readLock()::lock);
        waiters("read lock", () -> shared.writeLock().lock());

        CountDownLatch held = new CountDownLatch(1);
        stage.start("stamped lock releaser", () -> readUnderStamp(held));
        held.await();
        waiters("stamped lock", () -> stamped.writeLock());
    }

    private void readUnderStamp(CountDownLatch held) throws InterruptedException {
        long stamp = stamped.readLock();
        try {
            held.countDown();
            Stage.sleepForGood();
        } finally {
            stamped.unlockRead(stamp);
        }
    }

    private static Semaphore onePermit() {
        return new Semaphore(1);
    }

    private void semaphore() throws InterruptedException {
        holder("semaphore", this::takePermit);
        stage.start("semaphore refused", this::tryPermits).join();
        waiters("semaphore", this::takePermit);
    }

    private void takePermit() throws InterruptedException {
        permits.acquire();
    }

    private void tryPermits() throws InterruptedException {
        for (int i = 0; i < REFUSALS; i++) {
            if (i % 100 == 0 ? permits.tryAcquire(1, MILLISECONDS) : permits.tryAcquire()) {
                throw new AssertionError("a permit was free");
            }
        }
    }

    @SuppressWarnings("WaitNotInLoop") // Each waiter waits again and again.
    private void condition() {
        Lock lock = new ReentrantLock();
        Condition changed = lock.newCondition();
        waiters("condition", () -> locked(lock, () -> changed.await()));
        releaser("condition", () -> locked(lock, () -> changed.signalAll()));
    }

    private static void locked(Lock lock, Stage.Part part) throws Exception {
        lock.lock();
        try {
            part.play();
        } finally {
            lock.unlock();
        }
    }

    private void objectWait() {
        Ledger ledger = new Ledger();
        waiters("wait", ledger::awaitChange);
        releaser("wait", ledger::change);
    }

    private void tasks() {
        ExecutorService pool = busyPool();
        Future<?> running = pool.submit(Stage.orExit(Stage::sleepForGood));
        Future<?> queued = pool.submit(() -> {});
        waiters("task", () -> running.get());
        waiters("queued task", () -> queued.get());
    }

    private ExecutorService busyPool() {
        return Executors.newFixedThreadPool(1, stage.named("task releaser"));
    }

    private void promise() {
        AtomicReference<CompletableFuture<String>> next = new AtomicReference<>(new CompletableFuture<>());
        waiters("promise", () -> next.get().get());
        releaser("promise", () -> next.getAndSet(new CompletableFuture<>()).complete("done"));
    }

    private void meetings() {
        CountDownLatch latch = new CountDownLatch(Integer.MAX_VALUE);
        waiters("latch", () -> latch.await());
        releaser("latch", () -> latch.countDown());

        CyclicBarrier barrier = new CyclicBarrier(3);
        waiters("barrier", () -> barrier.await());
        releaser("barrier", () -> barrier.await());

        Phaser phaser = new Phaser(3);
        waiters("phaser", () -> phaser.arriveAndAwaitAdvance());
        releaser("phaser", () -> phaser.arriveAndAwaitAdvance());
    }

    private void joinAndPipe() throws Exception {
        Thread endless = holder("join", () -> {});
        waiters("join", () -> endless.join());

        PipedInputStream in = new PipedInputStream(16);
        PipedOutputStream out = new PipedOutputStream(in);
        stage.start("pipe waiter", () -> out.write(new byte[64]));
        holder("pipe", in::read);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Neither task ends.
    private void timers() {
        Timer timer = new Timer("timer releaser", true);
        timer.schedule(new Hog(), 0);
        timer.schedule(new Heartbeat(), 50);

        ScheduledExecutorService scheduler = scheduler();
        scheduler.execute(new Hog());
        scheduler.schedule(new Heartbeat(), 50, MILLISECONDS);
    }

    private ScheduledExecutorService scheduler() {
        return Executors.newScheduledThreadPool(1, stage.named("scheduler releaser"));
    }

    private Process childProcess() throws Exception {
        CompletableFuture<Process> child = new CompletableFuture<>();
        stage.start("process waiter", () -> {
            child.complete(new ProcessBuilder("seq", "1000000").start());
            child.get().waitFor();
        });
        return child.get();
    }

    private void oneLatchForEachCall() {
        for (int i = 0; i < 20; i++) {
            stage.start("caller", EveryBlocker::awaitOwnLatch);
        }
    }

    private static void awaitOwnLatch() throws InterruptedException {
        new CountDownLatch(1).await();
    }

    private void waiters(String name, Stage.Part wait) {
        for (String role : new String[] {" waiter", " second"}) {
            stage.start(name + role, () -> {
                while (true) {
                    wait.play();
                }
            });
        }
    }

    private Thread holder(String name, Stage.Part take) throws InterruptedException {
        CountDownLatch held = new CountDownLatch(1);
        Thread holder = stage.start(name + " releaser", () -> {
            take.play();
            held.countDown();
            Stage.sleepForGood();
        });
        held.await();
        return holder;
    }

    /** Releases are sampled, so one would not be enough. */
    private void releaser(String name, Stage.Part release) {
        stage.start(name + " releaser", () -> {
            cue.await();
            while (true) {
                release.play();
                Thread.sleep(50);
            }
        });
    }

    private static final class Ledger {
        private int version;

        synchronized void keep(CountDownLatch held) throws InterruptedException {
            held.countDown();
            Stage.sleepForGood();
        }

        synchronized void awaitChange() throws InterruptedException {
            for (int seen = version; seen == version; ) {
                wait();
            }
        }

        synchronized void change() {
            version++;
            notifyAll();
        }
    }

    private static final class Hog extends TimerTask {
        @Override
        public void run() {
            Stage.orExit(Stage::sleepForGood).run();
        }
    }

    private static final class Heartbeat extends TimerTask {
        @Override
        public void run() {}
    }
}
