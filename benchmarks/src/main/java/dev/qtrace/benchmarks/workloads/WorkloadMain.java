package dev.qtrace.benchmarks.workloads;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.time.Instant;

/** Runs one workload in this JVM: {@code WORKLOAD WARM_UP_MILLIS WINDOW_MILLIS WINDOWS}. */
public final class WorkloadMain {
    private WorkloadMain() {}

    public static void main(String[] arguments) throws Exception {
        Workers workers = new Workers();
        Workload.named(arguments[0]).start(workers);
        Instant ready = Instant.now();
        // Loads the management classes now, so that the first window does not pay for them.
        workers.allocatedBytes();
        Thread.sleep(Long.parseLong(arguments[1]));
        for (int window = Integer.parseInt(arguments[3]); window > 0; window--) {
            System.out.println(
                    measure(workers, ready, Long.parseLong(arguments[2])).line());
        }
        System.exit(0);
    }

    private static Reading measure(Workers workers, Instant ready, long millis) throws InterruptedException {
        long allocatedBefore = workers.allocatedBytes();
        long operationsBefore = workers.operations();
        Instant from = Instant.now();
        Thread.sleep(millis);
        long operations = workers.operations() - operationsBefore;
        Instant to = Instant.now();
        long allocated = workers.allocatedBytes() - allocatedBefore;
        return new Reading(ready, from, to, operations, allocated, liveHeap());
    }

    /** Asks what the collection left, since the running workers fill the heap again at once. */
    private static long liveHeap() {
        System.gc();
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getType() == MemoryType.HEAP && pool.getCollectionUsage() != null)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum();
    }
}
