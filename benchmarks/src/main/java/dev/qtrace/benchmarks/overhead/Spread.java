package dev.qtrace.benchmarks.overhead;

import java.util.stream.DoubleStream;

/** One figure over several rounds. All three are NaN when no round gave it. */
record Spread(double lowest, double median, double highest) {
    static Spread of(DoubleStream figures) {
        double[] sorted = figures.filter(Double::isFinite).sorted().toArray();
        int count = sorted.length;
        return count == 0
                ? new Spread(Double.NaN, Double.NaN, Double.NaN)
                : new Spread(sorted[0], (sorted[(count - 1) / 2] + sorted[count / 2]) / 2, sorted[count - 1]);
    }
}
