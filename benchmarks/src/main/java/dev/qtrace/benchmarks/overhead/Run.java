package dev.qtrace.benchmarks.overhead;

import dev.qtrace.benchmarks.workloads.Usage;

/**
 * The figures of one JVM: one workload under one tool. A figure that is not known is NaN.
 *
 * @param load the sum of its measured turns
 * @param rest the sum of the times between them
 */
record Run(Usage load, Usage rest, double startUpMillis, double heapMegabytes, TraceCost cost) {
    double restingPercent() {
        return 100 * rest.cores();
    }

    double kilobytesPerSecond() {
        return cost.bytesPerSecond() / 1e3;
    }
}
