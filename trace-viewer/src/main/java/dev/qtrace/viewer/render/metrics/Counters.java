package dev.qtrace.viewer.render.metrics;

import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.TimeInQueue;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.Span;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;

/** The figures of one or more queues that only ever grow. */
final class Counters {
    private static final double[] BUCKET_SECONDS = {
        0.0001, 0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 60, Double.POSITIVE_INFINITY
    };

    // Doubles, as Prometheus has them. In nanoseconds, the waits of 10,000 threads would overflow a long in 11 days.
    double enqueued;
    double dequeued;
    double failedOffers;
    double secondsInQueue;
    private final Map<Reason, Double> waitSeconds = new EnumMap<>(Reason.class);
    private final double[] buckets = new double[BUCKET_SECONDS.length];

    void add(Totals totals) {
        enqueued += (double) totals.enqueued();
        dequeued += (double) totals.dequeued();
        failedOffers += (double) totals.failedOffers();
        for (Reason reason : Reason.values()) {
            if (totals.waitNanos(reason) > 0) {
                waitSeconds.merge(reason, (double) totals.waitNanos(reason) / Span.SECOND, Double::sum);
            }
        }
    }

    void add(TimeInQueue element) {
        double seconds = (double) element.duration() / Span.SECOND;
        double weight = (double) Math.max(1, element.weight());
        int found = Arrays.binarySearch(BUCKET_SECONDS, seconds);
        buckets[found < 0 ? -found - 1 : found] += weight;
        secondsInQueue += seconds * weight;
    }

    Counters add(Counters other) {
        enqueued += other.enqueued;
        dequeued += other.dequeued;
        failedOffers += other.failedOffers;
        secondsInQueue += other.secondsInQueue;
        other.waitSeconds.forEach((reason, seconds) -> waitSeconds.merge(reason, seconds, Double::sum));
        Arrays.setAll(buckets, bucket -> buckets[bucket] + other.buckets[bucket]);
        return this;
    }

    boolean isEmpty() {
        return enqueued == 0 && dequeued == 0 && failedOffers == 0 && waitSeconds.isEmpty();
    }

    double waitSeconds(Reason reason) {
        return waitSeconds.getOrDefault(reason, 0.0);
    }

    ClassicHistogramBuckets timeInQueue() {
        return ClassicHistogramBuckets.of(
                BUCKET_SECONDS,
                Arrays.stream(buckets).mapToLong(weight -> (long) weight).toArray());
    }
}
