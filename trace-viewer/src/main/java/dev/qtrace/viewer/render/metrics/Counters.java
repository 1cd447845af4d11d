package dev.qtrace.viewer.render.metrics;

import dev.qtrace.viewer.trace.records.Interval;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Task;
import dev.qtrace.viewer.trace.records.TimeInQueue;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.values.Span;
import java.util.EnumMap;
import java.util.Map;

/** The figures of one or more queues that only ever grow. Its monitor guards them. */
final class Counters {
    // Doubles, as Prometheus has them. In nanoseconds, the waits of 10,000 threads would overflow a long in 11 days.
    double enqueued;
    double dequeued;
    double failedOffers;
    final Map<Reason, Double> waitSeconds = new EnumMap<>(Reason.class);

    /** Some were counted only now and then. A counter with gaps would give wrong rates, so it is left out. */
    volatile boolean gated;

    final Durations timeInQueue = new Durations();
    final Durations taskLatency = new Durations();

    synchronized void add(TraceRecord record) {
        if (record instanceof Interval interval) {
            Totals totals = interval.totals();
            enqueued += (double) totals.enqueued();
            dequeued += (double) totals.dequeued();
            failedOffers += (double) totals.failedOffers();
            for (Reason reason : Reason.values()) {
                waitSeconds.merge(reason, (double) totals.waitNanos(reason) / Span.SECOND, Double::sum);
            }
        } else if (record instanceof TimeInQueue element) {
            timeInQueue.add(element.duration(), Math.max(1, element.weight()));
        } else if (record instanceof Task task) {
            taskLatency.add(task.latency(), task.weight());
        }
    }
}
