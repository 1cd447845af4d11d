package dev.qtrace.benchmarks.workloads;

import java.util.Arrays;

/**
 * What a JVM did and used in a length of time.
 *
 * @param cpuNanos of the whole process: a tool's threads, the collector and the compilers too
 * @param allocatedBytes by the workload's own threads
 */
public record Usage(long nanos, long operations, long cpuNanos, long allocatedBytes) {
    public static final Usage NONE = new Usage(0, 0, 0, 0);

    static Usage parse(String word) {
        long[] figures =
                Arrays.stream(word.split(",", -1)).mapToLong(Long::parseLong).toArray();
        return new Usage(figures[0], figures[1], figures[2], figures[3]);
    }

    public Usage plus(Usage other) {
        return new Usage(
                nanos + other.nanos,
                operations + other.operations,
                cpuNanos + other.cpuNanos,
                allocatedBytes + other.allocatedBytes);
    }

    Usage since(Usage earlier) {
        return new Usage(
                nanos - earlier.nanos,
                operations - earlier.operations,
                cpuNanos - earlier.cpuNanos,
                allocatedBytes - earlier.allocatedBytes);
    }

    /** NaN without operations, like the other figures for each operation. */
    public double operationsPerSecond() {
        return 1e9 / nanosPerOperation();
    }

    public double nanosPerOperation() {
        return perOperation(nanos);
    }

    public double cpuNanosPerOperation() {
        return perOperation(cpuNanos);
    }

    public double allocatedPerOperation() {
        return perOperation(allocatedBytes);
    }

    /** The CPU time as a share of one core. */
    public double cores() {
        return (double) cpuNanos / nanos;
    }

    String word() {
        return nanos + "," + operations + "," + cpuNanos + "," + allocatedBytes;
    }

    private double perOperation(long total) {
        return operations == 0 ? Double.NaN : (double) total / operations;
    }
}
