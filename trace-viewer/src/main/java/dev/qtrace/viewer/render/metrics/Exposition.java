package dev.qtrace.viewer.render.metrics;

import dev.qtrace.viewer.render.metrics.JvmMetrics.Snapshot;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.Reason;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** One scrape: the names and labels of all metrics. */
final class Exposition {
    /** A live trace has a tick each second. */
    private static final Duration SILENT = Duration.ofSeconds(3);

    private final List<MetricSnapshot.Builder<?>> metrics = new ArrayList<>();
    private final GaugeSnapshot.Builder depth = gauge("qtrace_queue_depth", "Elements in the queue.");
    private final GaugeSnapshot.Builder capacity =
            gauge("qtrace_queue_capacity", "Elements that fit in a bounded queue; 0 for a hand-off.");
    private final CounterSnapshot.Builder enqueued = counter("qtrace_queue_enqueued", "Elements put in.");
    private final CounterSnapshot.Builder dequeued = counter("qtrace_queue_dequeued", "Elements taken out.");
    private final CounterSnapshot.Builder failedOffers =
            counter("qtrace_queue_failed_offers", "Inserts that were refused or timed out.");
    private final CounterSnapshot.Builder waits =
            counter("qtrace_queue_wait_seconds", "Time that threads waited on the queue, summed over threads.");
    private final HistogramSnapshot.Builder timeInQueue = metric(
            HistogramSnapshot.builder(),
            "qtrace_queue_time_in_queue_seconds",
            "How long elements stayed in the queue, estimated from a sample.");
    private final GaugeSnapshot.Builder findings = gauge("qtrace_finding", "1 while a finding above info stands.");
    private final GaugeSnapshot.Builder silence =
            gauge("qtrace_watch_silence_seconds", "Time since the trace of a followed JVM last grew.");

    private Exposition() {}

    static MetricSnapshots of(List<JvmMetrics> jvms) {
        Exposition all = new Exposition();
        byPid(jvms.stream().map(JvmMetrics::snapshot).toList()).forEach(all::add);
        return new MetricSnapshots(
                all.metrics.stream().map(MetricSnapshot.Builder::build).toList());
    }

    /** In containers many JVMs have one pid. A restarted one takes its label over, and the others get their hosts added. */
    private static Map<String, Snapshot> byPid(List<Snapshot> jvms) {
        Map<String, Snapshot> labelled = new HashMap<>();
        jvms.stream()
                .sorted(Comparator.comparing(jvm -> jvm.header().started()))
                .collect(Collectors.groupingBy(jvm -> jvm.header().pid()))
                .forEach((pid, namesakes) -> {
                    List<Snapshot> current = namesakes.stream()
                            .filter(jvm -> !isSucceeded(jvm, namesakes))
                            .toList();
                    for (Snapshot jvm : current) {
                        String plain = current.size() == 1 ? pid.toString() : pid + "@" + hostOf(jvm.header());
                        String label = plain;
                        for (int number = 2; labelled.containsKey(label); number++) {
                            label = plain + "#" + number;
                        }
                        labelled.put(label, jvm);
                    }
                });
        return labelled;
    }

    private static boolean isSucceeded(Snapshot jvm, List<Snapshot> oldestFirst) {
        return oldestFirst.stream()
                .skip(oldestFirst.indexOf(jvm) + 1L)
                .anyMatch(later -> jvm.ended()
                        || (jvm.silence().compareTo(SILENT) > 0
                                && hostOf(later.header()).equals(hostOf(jvm.header()))));
    }

    private static String hostOf(Header header) {
        return LabelText.safe(Objects.toString(header.host(), ""));
    }

    private void add(String pid, Snapshot jvm) {
        Labels process = Labels.of("pid", pid);
        jvm.rows().forEach(row -> add(process.add("queue", row.queue()), row));
        for (JvmMetrics.Standing finding : jvm.findings()) {
            Labels labels = process.add("queue", finding.subject())
                    .add("kind", finding.kind().id());
            set(findings, labels.add("severity", finding.severity().id()).add("culprit", finding.culprit()), 1);
        }
        if (!jvm.ended()) {
            String main = LabelText.safe(Objects.toString(jvm.header().main(), ""));
            Labels labels = process.add("main", main).add("host", hostOf(jvm.header()));
            set(silence, labels, jvm.silence().toMillis() / 1e3);
        }
    }

    private void add(Labels labels, QueueSeries.Row row) {
        if (row.depth() >= 0) {
            set(depth, labels, (double) row.depth());
        }
        if (row.capacity() >= 0) {
            set(capacity, labels, (double) row.capacity());
        }
        Counters counters = row.counters();
        set(enqueued, labels, counters.enqueued);
        set(dequeued, labels, counters.dequeued);
        set(failedOffers, labels, counters.failedOffers);
        for (Reason reason : Reason.values()) {
            set(waits, labels.add("reason", reason.word()), counters.waitSeconds(reason));
        }
        timeInQueue.dataPoint(HistogramDataPointSnapshot.builder()
                .labels(labels)
                .classicHistogramBuckets(counters.timeInQueue())
                .sum(counters.secondsInQueue)
                .build());
    }

    private GaugeSnapshot.Builder gauge(String name, String help) {
        return metric(GaugeSnapshot.builder(), name, help);
    }

    private CounterSnapshot.Builder counter(String name, String help) {
        return metric(CounterSnapshot.builder(), name, help);
    }

    private <B extends MetricSnapshot.Builder<B>> B metric(B builder, String name, String help) {
        metrics.add(builder);
        return builder.name(name).help(help);
    }

    private static void set(GaugeSnapshot.Builder gauge, Labels labels, double value) {
        gauge.dataPoint(
                GaugeDataPointSnapshot.builder().labels(labels).value(value).build());
    }

    private static void set(CounterSnapshot.Builder counter, Labels labels, double value) {
        counter.dataPoint(
                CounterDataPointSnapshot.builder().labels(labels).value(value).build());
    }
}
