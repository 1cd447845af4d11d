package dev.qtrace.benchmarks.workloads;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** A workload's threads. Each repeats one batch of work until the JVM exits. */
final class Workers {
    /** A little work, long enough that counting it costs nothing. */
    @FunctionalInterface
    interface Batch {
        /** Returns the number of operations that count towards the throughput. */
        int run() throws Exception;
    }

    private final List<Thread> threads = new ArrayList<>();
    private final List<AtomicLong> counters = new ArrayList<>();

    void repeat(String name, Batch batch) {
        AtomicLong counter = new AtomicLong();
        Thread thread = new Thread(() -> loop(batch, counter), name);
        thread.setDaemon(true);
        threads.add(thread);
        counters.add(counter);
        thread.start();
    }

    long operations() {
        return counters.stream().mapToLong(AtomicLong::get).sum();
    }

    long allocatedBytes() {
        long[] ids = threads.stream().mapToLong(Thread::getId).toArray();
        return Arrays.stream(
                        ManagementFactory.getPlatformMXBean(ThreadMXBean.class).getThreadAllocatedBytes(ids))
                .sum();
    }

    private static void loop(Batch batch, AtomicLong counter) {
        try {
            for (long operations = 0; ; counter.lazySet(operations)) {
                operations += batch.run();
            }
        } catch (Throwable failure) {
            // A workload that has lost a thread would still print a figure, and a wrong one.
            failure.printStackTrace();
            Runtime.getRuntime().halt(1);
        }
    }
}
