package dev.qtrace.viewer.render.metrics;

import dev.qtrace.viewer.values.Span;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import java.util.Arrays;

/** A histogram of sampled times. */
final class Durations {
    private static final double[] BUCKET_SECONDS = {
        0.0001, 0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 60, Double.POSITIVE_INFINITY
    };

    private final long[] buckets = new long[BUCKET_SECONDS.length];
    private double seconds;

    /** One sample, which stands for {@code weight} elements or tasks. */
    void add(long nanos, long weight) {
        double time = (double) nanos / Span.SECOND;
        int found = Arrays.binarySearch(BUCKET_SECONDS, time);
        buckets[found < 0 ? -found - 1 : found] += weight;
        seconds += time * (double) weight;
    }

    boolean isEmpty() {
        return seconds == 0;
    }

    HistogramDataPointSnapshot point(Labels labels) {
        ClassicHistogramBuckets counts = ClassicHistogramBuckets.of(BUCKET_SECONDS, buckets);
        return HistogramDataPointSnapshot.builder()
                .labels(labels)
                .classicHistogramBuckets(counts)
                .sum(seconds)
                .build();
    }
}
