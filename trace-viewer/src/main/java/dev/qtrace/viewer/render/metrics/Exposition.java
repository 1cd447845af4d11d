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
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** One scrape: the names and labels of all metrics. */
final class Exposition {
    /** A live trace has a tick each second. */
    private static final Duration SILENT = Duration.ofSeconds(3);

    private static final int MOST_FINDINGS = 20;

    private final Map<String, GaugeSnapshot.Builder> gauges = new HashMap<>();
    private final Map<String, CounterSnapshot.Builder> counters = new HashMap<>();
    private final Map<String, HistogramSnapshot.Builder> histograms = new HashMap<>();

    private Exposition() {}

    static MetricSnapshots of(List<JvmMetrics> jvms) {
        Exposition all = new Exposition();
        byPid(jvms.stream().map(JvmMetrics::snapshot).toList()).forEach(all::add);
        MetricSnapshots.Builder metrics = MetricSnapshots.builder();
        Stream.of(all.gauges, all.counters, all.histograms)
                .forEach(named -> named.values().forEach(metric -> metrics.metricSnapshot(metric.build())));
        return metrics.build();
    }

    /** In containers many JVMs have one pid. A restarted one takes its label over, and the others get their hosts added. */
    private static Map<String, Snapshot> byPid(List<Snapshot> jvms) {
        List<Snapshot> current = jvms.stream()
                .filter(jvm -> jvms.stream().noneMatch(other -> succeeds(other, jvm)))
                .sorted(Comparator.comparing(jvm -> jvm.header().started()))
                .toList();
        List<Long> pids = current.stream().map(jvm -> jvm.header().pid()).toList();
        Map<String, Snapshot> labelled = new HashMap<>();
        for (Snapshot jvm : current) {
            long pid = jvm.header().pid();
            boolean alone = Collections.frequency(pids, pid) == 1;
            String plain = alone ? Long.toString(pid) : pid + "@" + hostOf(jvm.header());
            String label = plain;
            for (int number = 2; labelled.containsKey(label); number++) {
                label = plain + "#" + number;
            }
            labelled.put(label, jvm);
        }
        return labelled;
    }

    private static boolean succeeds(Snapshot later, Snapshot jvm) {
        Header next = later.header();
        boolean replaced = jvm.silence().compareTo(SILENT) > 0 && hostOf(next).equals(hostOf(jvm.header()));
        return next.pid() == jvm.header().pid()
                && next.started().isAfter(jvm.header().started())
                && (jvm.ended() || replaced);
    }

    private static String hostOf(Header header) {
        return LabelText.safe(Objects.toString(header.host(), ""));
    }

    private void add(String pid, Snapshot jvm) {
        Labels process = Labels.of("pid", pid);
        jvm.rows().forEach(row -> add(process.add("queue", row.queue()), row));
        Map<Labels, Integer> counts = new HashMap<>();
        for (JvmMetrics.Standing finding : jvm.findings()) {
            boolean named = counts.size() < MOST_FINDINGS;
            Labels labels = process.add("queue", named ? finding.subject() : LabelText.OTHER)
                    .add("culprit", named ? finding.culprit() : LabelText.OTHER)
                    .add("kind", finding.kind().id());
            counts.merge(labels.add("severity", finding.severity().id()), finding.occurrences(), Integer::sum);
        }
        counts.forEach((labels, count) -> {
            gauge("qtrace_finding", "1 while a finding above info stands.", labels, 1);
            gauge("qtrace_finding_occurrences", "How often a finding that stands has come.", labels, count);
        });
        if (!jvm.ended()) {
            String main = LabelText.safe(Objects.toString(jvm.header().main(), ""));
            Labels labels = process.add("main", main).add("host", hostOf(jvm.header()));
            gauge("qtrace_findings_ignored", "Findings that --ignore hides now.", process, jvm.ignored());
            double silence = jvm.silence().toMillis() / 1e3;
            gauge("qtrace_watch_silence_seconds", "Time since the trace of a followed JVM last grew.", labels, silence);
        }
    }

    private void add(Labels labels, QueueSeries.Row row) {
        if (row.depth() >= 0) {
            gauge("qtrace_queue_depth", "Elements in the queue.", labels, (double) row.depth());
        }
        if (row.capacity() >= 0) {
            gauge("qtrace_queue_capacity", "Elements that fit; 0 for a hand-off.", labels, (double) row.capacity());
        }
        Counters sums = row.counters();
        if (sums.gated) {
            return;
        }
        synchronized (sums) {
            counter("qtrace_queue_enqueued", "Elements put in.", labels, sums.enqueued);
            counter("qtrace_queue_dequeued", "Elements taken out.", labels, sums.dequeued);
            counter("qtrace_queue_failed_offers", "Inserts that were refused or timed out.", labels, sums.failedOffers);
            for (Reason reason : Reason.values()) {
                double seconds = sums.waitSeconds.getOrDefault(reason, 0.0);
                counter(
                        "qtrace_queue_wait_seconds",
                        "Summed over threads.",
                        labels.add("reason", reason.word()),
                        seconds);
            }
            histogram("qtrace_queue_time_in_queue_seconds", "Of sampled elements.", sums.timeInQueue.point(labels));
            if (!sums.taskLatency.isEmpty()) {
                histogram("qtrace_pool_task_latency_seconds", "Of sampled tasks.", sums.taskLatency.point(labels));
            }
        }
    }

    private void gauge(String name, String help, Labels labels, double value) {
        gauges.computeIfAbsent(
                        name, unused -> GaugeSnapshot.builder().name(name).help(help))
                .dataPoint(new GaugeDataPointSnapshot(value, labels, null));
    }

    private void counter(String name, String help, Labels labels, double value) {
        counters.computeIfAbsent(
                        name, unused -> CounterSnapshot.builder().name(name).help(help))
                .dataPoint(new CounterDataPointSnapshot(value, labels, null, 0));
    }

    private void histogram(String name, String help, HistogramDataPointSnapshot point) {
        histograms
                .computeIfAbsent(
                        name, unused -> HistogramSnapshot.builder().name(name).help(help))
                .dataPoint(point);
    }
}
