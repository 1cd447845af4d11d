package dev.qtrace.benchmarks.workloads;

/** What a workload's JVM can be told to do for some milliseconds. It answers with a {@link Reading}. */
public enum Order {
    /** Starts the load, lets it settle, measures it, and stops it. */
    TURN,
    /** Starts the load, measures it and then the live heap, and leaves it running. */
    WINDOW;

    public String line(long millis) {
        return name() + " " + millis;
    }
}
