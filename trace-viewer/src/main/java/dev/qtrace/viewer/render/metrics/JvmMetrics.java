package dev.qtrace.viewer.render.metrics;

import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.Tick;
import dev.qtrace.viewer.trace.records.TraceRecord;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;

/** The metrics of one JVM. The thread that reads its trace feeds them, and any thread may scrape them. */
public final class JvmMetrics {

    /**
     * A finding that stands. {@code subject} and {@code culprit} are label values, and empty if unknown.
     *
     * @param resources the ids of the queues and blockers that it holds up
     */
    public record Standing(
            Kind kind, Severity severity, String subject, String culprit, int occurrences, List<Integer> resources) {}

    /** What one scrape sees. {@code silence} is the time since the trace last grew. */
    record Snapshot(
            Header header,
            List<QueueSeries.Row> rows,
            List<Standing> findings,
            int ignored,
            boolean ended,
            Duration silence) {}

    private final Header header;
    private final QueueSeries queues;
    private volatile List<QueueSeries.Row> rows = List.of();
    private volatile List<Standing> findings = List.of();
    private volatile long lastTick = System.nanoTime();
    private volatile int ignored;
    private volatile boolean ended;

    public JvmMetrics(Header header, int mostQueues) {
        this.header = header;
        this.queues = new QueueSeries(mostQueues);
    }

    public void accept(TraceRecord record) {
        queues.accept(record);
        if (record instanceof Tick) {
            lastTick = System.nanoTime();
        }
    }

    /** Shows all records so far, under the names that {@code model} gives their queues. */
    public void update(Model model) {
        rows = queues.rows(
                model, findings.stream().flatMap(one -> one.resources.stream()).collect(Collectors.toSet()));
    }

    /** Oldest first, so that those with labels of their own keep them. */
    public void show(List<Standing> standing, int hidden) {
        findings = standing;
        ignored = hidden;
    }

    /** The trace is over. The last figures remain, and no finding stands. */
    public void end() {
        findings = List.of();
        ended = true;
    }

    Snapshot snapshot() {
        return new Snapshot(header, rows, findings, ignored, ended, Duration.ofNanos(System.nanoTime() - lastTick));
    }
}
