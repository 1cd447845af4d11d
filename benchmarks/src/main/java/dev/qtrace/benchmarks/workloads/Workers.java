package dev.qtrace.benchmarks.workloads;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** A workload's threads. Each repeats one batch of work while the load is on, and waits while it is off. */
final class Workers {
    /** A little work, long enough that counting it costs nothing. */
    @FunctionalInterface
    interface Batch {
        /** Returns the number of operations that count towards the throughput. */
        int run() throws Exception;
    }

    /** Loaded at first use, which is after the start-up that is measured. */
    private static final class Management {
        static final ThreadMXBean THREADS = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
    }

    private final List<Thread> threads = new ArrayList<>();
    private final List<AtomicLong> counters = new ArrayList<>();
    private volatile boolean loaded;

    void repeat(String name, Batch batch) {
        AtomicLong counter = new AtomicLong();
        Thread thread = new Thread(() -> loop(batch, counter), name);
        thread.setDaemon(true);
        threads.add(thread);
        counters.add(counter);
        thread.start();
    }

    synchronized void startLoad() {
        loaded = true;
        notifyAll();
    }

    /** A thread that waits inside its batch stays there, so the queues keep their depth until the next turn. */
    void stopLoad() {
        loaded = false;
    }

    long operations() {
        return counters.stream().mapToLong(AtomicLong::get).sum();
    }

    long allocatedBytes() {
        long[] ids = threads.stream().mapToLong(Thread::getId).toArray();
        return Arrays.stream(Management.THREADS.getThreadAllocatedBytes(ids)).sum();
    }

    private synchronized void awaitLoad() throws InterruptedException {
        while (!loaded) {
            wait();
        }
    }

    private void loop(Batch batch, AtomicLong counter) {
        try {
            for (long operations = 0; ; counter.lazySet(operations)) {
                if (!loaded) {
                    awaitLoad();
                }
                operations += batch.run();
            }
        } catch (Throwable failure) {
            // A workload that has lost a thread would still print a figure, and a wrong one.
            failure.printStackTrace();
            Runtime.getRuntime().halt(1);
        }
    }
}
