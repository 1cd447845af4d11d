package dev.qtrace.benchmarks.workloads;

import com.sun.management.OperatingSystemMXBean;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.nio.charset.StandardCharsets;
import java.time.Instant;

/** Sets up the workload that its argument names, and obeys each {@link Order} on standard input until that ends. */
public final class WorkloadMain {
    /** Time for this JVM's threads to wake and fill the caches, and for the last JVM's to come to rest. */
    private static final long SETTLE_MILLIS = 8;

    private final Instant ready = Instant.now();
    private final OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    private final Workers workers;
    private Usage atLastEnd;

    private WorkloadMain(Workers workers) {
        this.workers = workers;
        atLastEnd = usage();
    }

    public static void main(String[] arguments) throws Exception {
        Workers workers = new Workers();
        Workload.named(arguments[0]).start(workers);
        WorkloadMain main = new WorkloadMain(workers);
        BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line = orders.readLine(); line != null; line = orders.readLine()) {
            String[] words = line.split(" ", -1);
            System.out.println(
                    main.obey(Order.valueOf(words[0]), Long.parseLong(words[1])).line());
        }
        System.exit(0);
    }

    private Reading obey(Order order, long millis) throws InterruptedException {
        Usage rest = usage().since(atLastEnd);
        workers.startLoad();
        Thread.sleep(SETTLE_MILLIS);
        Instant from = Instant.now();
        Usage atStart = usage();
        Thread.sleep(millis);
        atLastEnd = usage();
        if (order == Order.TURN) {
            workers.stopLoad();
        }
        return new Reading(
                ready, from, atLastEnd.since(atStart), rest, order == Order.TURN ? 0 : liveHeap(), metaspace());
    }

    private Usage usage() {
        return new Usage(System.nanoTime(), workers.operations(), system.getProcessCpuTime(), workers.allocatedBytes());
    }

    /** Asks what the collection left, since the running workers fill the heap again at once. */
    private static long liveHeap() {
        System.gc();
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getType() == MemoryType.HEAP && pool.getCollectionUsage() != null)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum();
    }

    private static long metaspace() {
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getName().equals("Metaspace"))
                .mapToLong(pool -> pool.getUsage().getUsed())
                .sum();
    }
}
