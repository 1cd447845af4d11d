package dev.qtrace.benchmarks.workloads;

import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** The programs whose speed is measured, with the seconds that each needs to warm up and to be measured. */
public enum Workload {
    TOMCAT("embedded Tomcat, 8 keep-alive connections on loopback; requests", 13, 5),
    PIPELINE("three stages with a few microseconds of work each; items", 1, 2),
    PING_PONG("two threads, every take blocks; round trips", 1, 2),
    FLOOD("one producer floods one consumer; items", 1, 2),
    UNCONTENDED_ARRAY("one thread, ArrayBlockingQueue; offers and polls", 0.8, 0.6),
    UNCONTENDED_LINKED("one thread, LinkedBlockingQueue; offers and polls", 0.8, 0.6),
    UNCONTENDED_LOCK_FREE("one thread, ConcurrentLinkedQueue; offers and polls", 0.8, 0.6),
    OTHER_LOCKS("one thread, a ReentrantLock and a Condition that are no queue's; lock-signal-unlock", 0.8, 0.6),
    QUEUES_10("one thread goes round 10 queues; offers and polls", 1, 1.2),
    QUEUES_1000("one thread goes round 1,000 queues; offers and polls", 1, 1.2),
    QUEUES_10000("one thread goes round 10,000 queues; offers and polls", 3, 1.2),
    THREADS_10("a pool of 10 threads; tasks", 1, 1.2),
    THREADS_200("a pool of 200 threads; tasks", 1, 1.2),
    THREADS_2000("a pool of 2,000 threads; tasks", 4, 1.2),
    IDLE("four pools with nothing to do", 4, 6),
    START_UP("starts a pool and runs one task", 0, 0),
    CHURN("a pipeline, a slow consumer, and queues, pools and threads that come and go; items", 5, 5);

    private final String description;
    private final double warmUpSeconds;
    private final double seconds;

    Workload(String description, double warmUpSeconds, double seconds) {
        this.description = description;
        this.warmUpSeconds = warmUpSeconds;
        this.seconds = seconds;
    }

    public static Workload named(String name) {
        return Arrays.stream(values())
                .filter(workload -> workload.toString().equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "no workload is called " + name + "; choose from " + Arrays.toString(values())));
    }

    /** What it does and, after the semicolon, what counts as an operation. */
    public String description() {
        return description;
    }

    public double warmUpSeconds() {
        return warmUpSeconds;
    }

    public double seconds() {
        return seconds;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    void start(Workers workers) throws Exception {
        switch (this) {
            case TOMCAT -> WebServer.start(workers, 8);
            case PIPELINE -> Handovers.pipeline(workers);
            case PING_PONG -> Handovers.pingPong(workers);
            case FLOOD -> Handovers.flood(workers);
            case UNCONTENDED_ARRAY -> Uncontended.queue(workers, new ArrayBlockingQueue<>(1024));
            case UNCONTENDED_LINKED -> Uncontended.queue(workers, new LinkedBlockingQueue<>());
            case UNCONTENDED_LOCK_FREE -> Uncontended.queue(workers, new ConcurrentLinkedQueue<>());
            case OTHER_LOCKS -> Uncontended.lock(workers);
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
