package dev.qtrace.benchmarks.ring;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Phaser;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** One queue with its producers and consumers, who move elements through it a batch at a time. */
final class Crew {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private static final long TRICKLE_PAUSE_NANOS = 100_000;
    private static final int MOST_DRAINED = 256;
    private static final int LIST_SIZE = 64;

    @SuppressWarnings("UnnecessaryLambda") // It is an element.
    private static final Runnable UNTIMED = () -> {};

    private final Contender contender;
    private final Load load;
    private final Queue<Runnable> queue;
    private final List<Thread> threads = new ArrayList<>();
    private final List<Callable<Boolean>> tasks = new ArrayList<>();
    private final List<Timed> timed = new ArrayList<>();
    private final ThreadPoolExecutor runner;
    private final @Nullable ThreadPoolExecutor executor;

    Crew(Contender contender, Load load) {
        this.contender = contender;
        this.load = load;
        queue = contender.create();
        executor = load == Load.EXECUTOR ? start(load.consumers, (BlockingQueue<Runnable>) queue) : null;
        for (int producer = 0; producer < load.producers; producer++) {
            Timed[] own = new Timed[load.batchSize() / load.producers / load.timedOneIn()];
            Arrays.setAll(own, index -> new Timed());
            timed.addAll(List.of(own));
            tasks.add(load == Load.ADD_ALL ? () -> produceLists(own) : () -> produce(own));
        }
        for (int consumer = 0; executor == null && consumer < load.consumers; consumer++) {
            tasks.add(load.drains() ? this::drain : this::consume);
        }
        runner = start(tasks.size(), new LinkedBlockingQueue<>());
    }

    void transferBatch() throws InterruptedException, ExecutionException {
        for (Future<Boolean> task : runner.invokeAll(tasks)) {
            task.get();
        }
        if (executor != null) {
            // Once every worker is inside one of these, all earlier tasks are done.
            Phaser allIdle = new Phaser(load.consumers + 1);
            for (int worker = 0; worker < load.consumers; worker++) {
                executor.execute(allIdle::arriveAndAwaitAdvance);
            }
            allIdle.arriveAndAwaitAdvance();
        }
    }

    /** The nanoseconds from before the put until after the take, for the timed elements of the last batch. */
    LongStream latencies() {
        return timed.stream().mapToLong(Timed::latency);
    }

    long cpuNanos() {
        return LongStream.of(THREADS.getThreadCpuTime(threadIds())).sum();
    }

    long allocatedBytes() {
        return LongStream.of(THREADS.getThreadAllocatedBytes(threadIds())).sum();
    }

    void stop() throws InterruptedException {
        runner.shutdownNow();
        if (executor != null) {
            executor.shutdownNow();
        }
        for (Thread thread : threads) {
            thread.join();
        }
    }

    private long[] threadIds() {
        return threads.stream().mapToLong(Thread::getId).toArray();
    }

    private ThreadPoolExecutor start(int size, BlockingQueue<Runnable> work) {
        ThreadPoolExecutor pool =
                new ThreadPoolExecutor(size, size, 0, SECONDS, work, this::newThread, Crew::waitForRoom);
        pool.prestartAllCoreThreads();
        return pool;
    }

    private Thread newThread(Runnable body) {
        Thread thread = new Thread(body);
        threads.add(thread);
        return thread;
    }

    private static void waitForRoom(Runnable task, ThreadPoolExecutor pool) {
        try {
            pool.getQueue().put(task);
        } catch (InterruptedException e) {
            throw new RejectedExecutionException(e);
        }
    }

    private boolean produce(Timed[] own) throws InterruptedException {
        for (Timed element : own) {
            if (load == Load.TRICKLE) {
                LockSupport.parkNanos(TRICKLE_PAUSE_NANOS);
            }
            element.depart();
            send(element);
            for (int untimed = load.timedOneIn() - 1; untimed > 0; untimed--) {
                send(UNTIMED);
            }
        }
        return true;
    }

    /** {@code addAll} cannot wait for room, so a list that does not fit is put one element at a time. */
    private boolean produceLists(Timed[] own) throws InterruptedException {
        BlockingQueue<Runnable> blocking = (BlockingQueue<Runnable>) queue;
        List<Runnable> list = new ArrayList<>(Collections.nCopies(LIST_SIZE, UNTIMED));
        for (Timed element : own) {
            element.depart();
            list.set(0, element);
            for (int left = load.timedOneIn(); left > 0; left -= LIST_SIZE) {
                if (blocking.remainingCapacity() >= LIST_SIZE) {
                    blocking.addAll(list);
                } else {
                    for (Runnable each : list) {
                        blocking.put(each);
                    }
                }
                list.set(0, UNTIMED);
            }
        }
        return true;
    }

    private void send(Runnable element) throws InterruptedException {
        if (executor == null) {
            contender.put(queue, element);
        } else {
            executor.execute(element);
        }
    }

    private boolean consume() throws InterruptedException {
        for (int left = load.batchSize() / load.consumers; left > 0; left--) {
            contender.take(queue).run();
        }
        return true;
    }

    private boolean drain() throws InterruptedException {
        BlockingQueue<Runnable> blocking = (BlockingQueue<Runnable>) queue;
        List<Runnable> list = new ArrayList<>(MOST_DRAINED);
        for (int left = load.batchSize() / load.consumers; left > 0; left -= list.size()) {
            list.clear();
            list.add(blocking.take());
            blocking.drainTo(list, Math.min(left, MOST_DRAINED) - 1);
            list.forEach(Runnable::run);
        }
        return true;
    }

    private static final class Timed implements Runnable {
        private long departure;
        private boolean arrived;
        private long latency;

        void depart() {
            arrived = false;
            departure = System.nanoTime();
        }

        @Override
        public void run() {
            latency = System.nanoTime() - departure;
            arrived = true;
        }

        long latency() {
            if (!arrived) {
                throw new IllegalStateException("an element was put and never taken");
            }
            return latency;
        }
    }
}
