package dev.qtrace.benchmarks.workloads;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.LinkedList;
import java.util.Locale;
import java.util.PriorityQueue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** The programs of docs/performance.md: the seconds of load for a JVM to warm up and be measured, and how many sets. */
public enum Workload {
    TOMCAT(6, 5, 10),
    PIPELINE(1.5, 4, 22),
    PING_PONG(1.5, 8, 20),
    FLOOD(1, 1, 150),
    SEMAPHORES(1.5, 1.5, 8),
    FUTURES(1.5, 1.5, 10),
    UNCONTENDED_ARRAY(0.7, 0.4, 24),
    UNCONTENDED_LINKED(0.7, 0.4, 4),
    UNCONTENDED_LOCK_FREE(0.7, 0.4, 4),
    PLAIN_DEQUE(0.7, 0.4, 12),
    PLAIN_LIST(0.7, 0.4, 24),
    PLAIN_HEAP(0.7, 0.4, 20),
    OTHER_LOCKS(0.7, 0.4, 4),
    EXCEPTIONS(1.5, 1, 6),
    QUEUES_10(1, 0.6, 4),
    QUEUES_1000(1, 0.6, 4),
    QUEUES_10000(2, 0.6, 12),
    THREADS_10(1, 1.5, 4),
    THREADS_200(1, 1.5, 4),
    THREADS_2000(3, 2, 14),
    IDLE(3, 3, 3),
    START_UP(0, 0, 20),
    CHURN(5, 5, 3);

    private final double warmUpSeconds;
    private final double seconds;
    private final int sets;

    Workload(double warmUpSeconds, double seconds, int sets) {
        this.warmUpSeconds = warmUpSeconds;
        this.seconds = seconds;
        this.sets = sets;
    }

    public static Workload named(String name) {
        return Arrays.stream(values())
                .filter(workload -> workload.toString().equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "no workload is called " + name + "; choose from " + Arrays.toString(values())));
    }

    public double warmUpSeconds() {
        return warmUpSeconds;
    }

    public double seconds() {
        return seconds;
    }

    public int sets() {
        return sets;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    @SuppressWarnings("JdkObsolete") // LinkedList is what one workload measures.
    void start(Workers workers) throws Exception {
        switch (this) {
            case TOMCAT -> WebServer.start(workers, 8);
            case PIPELINE -> Handovers.pipeline(workers);
            case PING_PONG -> Handovers.pingPong(workers);
            case FLOOD -> Handovers.flood(workers);
            case SEMAPHORES -> Services.semaphores(workers);
            case FUTURES -> Services.futures(workers);
            case UNCONTENDED_ARRAY -> Uncontended.queue(workers, new ArrayBlockingQueue<>(1024));
            case UNCONTENDED_LINKED -> Uncontended.queue(workers, new LinkedBlockingQueue<>());
            case UNCONTENDED_LOCK_FREE -> Uncontended.queue(workers, new ConcurrentLinkedQueue<>());
            case PLAIN_DEQUE -> Uncontended.plain(workers, new ArrayDeque<>());
            case PLAIN_LIST -> Uncontended.plain(workers, new LinkedList<>());
            case PLAIN_HEAP -> Uncontended.plain(workers, new PriorityQueue<>());
            case OTHER_LOCKS -> Uncontended.lock(workers);
            case EXCEPTIONS -> Parsing.start(workers);
            case QUEUES_10 -> Uncontended.manyQueues(workers, 10);
            case QUEUES_1000 -> Uncontended.manyQueues(workers, 1_000);
            case QUEUES_10000 -> Uncontended.manyQueues(workers, 10_000);
            case THREADS_10 -> Pools.busy(workers, 10);
            case THREADS_200 -> Pools.busy(workers, 200);
            case THREADS_2000 -> Pools.busy(workers, 2_000);
            case IDLE -> Pools.idle(4);
            case START_UP -> Pools.idle(1);
            case CHURN -> Churn.start(workers);
        }
    }
}
