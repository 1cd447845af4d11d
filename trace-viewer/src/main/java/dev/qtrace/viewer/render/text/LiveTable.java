package dev.qtrace.viewer.render.text;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Table;
import dev.qtrace.viewer.report.Contents;
import dev.qtrace.viewer.report.Prominence;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** One frame of {@code top}: what each queue is doing now. */
public final class LiveTable {
    /** Long enough to steady the rates, short enough to follow a change. */
    private static final long WINDOW = 3 * Span.SECOND;

    private static final int MOST_FINDINGS = 3;
    private static final int MOST_UNEXPLAINED = 2;
    private static final int MOST_BLOCKERS = 4;
    private static final int WIDTH_OF_FIGURES = 66;
    private static final int LEAST_NAME_WIDTH = 16;
    private static final List<String> HEADINGS =
            List.of("QUEUE", "DEPTH", "IN/s", "OUT/s", "FULL", "EMPTY", "LOCK", "OLDEST WAIT");

    private record Row(QueueRow queues, Totals recent, Totals waited) {
        /** Rows are ranked by rough figures, so that they keep their places from one frame to the next. */
        static final Comparator<Row> TROUBLE_FIRST = Comparator.comparingInt(
                        (Row row) -> -magnitude(10 * row.heldUpNanos() / WINDOW))
                .thenComparing(row -> row.queues.contents().compareTo(Contents.RESOURCES) > 0)
                .thenComparingInt(row -> -magnitude(row.queues.sum(TracedQueue::depth) / 10))
                .thenComparingInt(row -> -magnitude(row.recent.enqueued()))
                .thenComparingInt(
                        row -> row.queues.all().mapToInt(TracedQueue::id).min().orElseThrow());

        Row(QueueRow queues, Span window) {
            this(queues, sum(queues.queues().stream(), window), sum(queues.all(), window));
        }

        private static Totals sum(Stream<TracedQueue> queues, Span window) {
            return queues.map(queue -> queue.series().totals(window)).reduce(Totals.NONE, Totals::plus);
        }

        private long heldUpNanos() {
            return waited.waitNanos(Reason.FULL)
                    + waited.waitNanos(Reason.LOCK)
                    + (queues.contents() == Contents.RESOURCES ? waited.waitNanos(Reason.EMPTY) : 0);
        }

        private static int magnitude(long figure) {
            return figure <= 0 ? 0 : 1 + (int) Math.log10((double) figure);
        }
    }

    private LiveTable() {}

    /** At most {@code height} lines, if that leaves room for one queue. {@code status} ends the first. */
    public static List<String> lines(TraceDiagnosis diagnosis, String status, int width, int height, Colors colors) {
        Model model = diagnosis.model();
        Span window = model.span().last(WINDOW);
        List<String> lines = new ArrayList<>();
        String jvm = model.header()
                .map(header -> Objects.toString(header.main(), "JVM") + ", pid " + header.pid())
                .orElse("JVM");
        lines.add(colors.bold(jvm) + "  at " + Figures.moment(window.end()) + "  " + colors.dim(status));
        diagnosis.alarms().limit(MOST_FINDINGS).forEach(finding -> describe(finding, window, colors, lines));
        Headline.of(diagnosis)
                .filter(headline -> !headline.clear())
                .ifPresent(headline -> lines.add(headline.in(colors)));
        diagnosis.unexplained().stream()
                .limit(MOST_UNEXPLAINED)
                .forEach(wait -> lines.add(colors.yellow("UNEXPLAINED") + "  " + SafeText.of(wait.words())));
        lines.add("");
        Prominence prominence = new Prominence(diagnosis);
        boolean chosen = !model.selection().queues().isEmpty();
        List<Blocker> blockers = (chosen ? model.blockers() : prominence.blockers())
                .stream().limit(MOST_BLOCKERS).toList();
        if (!blockers.isEmpty()) {
            lines.addAll(WaitsText.table(blockers, window).lines(colors));
            lines.add("");
        }
        List<TracedQueue> queues = prominence.queues().stream()
                .filter(queue -> chosen || !(prominence.isIdle(queue) || prominence.contents(queue) == Contents.CACHED))
                .toList();
        List<Row> rows = (chosen ? QueueRow.each(queues, prominence) : QueueRow.joined(queues, prominence))
                .stream()
                        .map(row -> new Row(row, window))
                        .sorted(Row.TROUBLE_FIRST)
                        .limit(Math.max(1, height - lines.size() - 3))
                        .toList();
        Table table = new Table(column -> column == 0, HEADINGS);
        rows.forEach(row -> table.add(cells(row, window, Math.max(LEAST_NAME_WIDTH, width - WIDTH_OF_FIGURES))));
        lines.addAll(table.lines(colors));
        int hidden = model.queues().size()
                - rows.stream().mapToInt(row -> row.queues().size()).sum();
        lines.add(colors.dim(
                "FULL, EMPTY, LOCK: threads waiting. Means of the last " + Figures.duration(window.duration()) + "."));
        if (hidden > 0) {
            lines.add(colors.dim(Figures.count(hidden, "idle or quieter queue") + " not shown"));
        }
        return lines;
    }

    private static void describe(Finding finding, Span window, Colors colors, List<String> lines) {
        long end = finding.span().end();
        String until = end >= window.start() ? "" : colors.dim("  until " + Figures.moment(end));
        lines.add(TextReport.label(finding.severity(), colors) + "  " + colors.bold(finding.title()) + until);
        Frame culprit = finding.culprit().frame();
        if (culprit != null) {
            lines.add("  in " + colors.cyan(culprit.toString()));
        }
    }

    private static List<String> cells(Row row, Span window, int nameWidth) {
        QueueRow queues = row.queues();
        Totals recent = row.recent();
        Totals waited = row.waited();
        return List.of(
                queues.name(nameWidth),
                queues.depth(),
                queues.hasCounts() ? Figures.rough(window.perSecond(recent.enqueued())) : "-",
                queues.hasCounts() ? Figures.rough(window.perSecond(recent.dequeued() + recent.removed())) : "-",
                queues.hasWaits() ? Figures.rough(window.share(waited.waitNanos(Reason.FULL))) : "-",
                queues.hasWaits() ? Figures.rough(window.share(waited.idleNanos())) : "-",
                queues.hasWaits() ? Figures.rough(window.share(waited.waitNanos(Reason.LOCK))) : "-",
                queues.all()
                        .flatMap(queue -> queue.openWaits().stream())
                        .max(Comparator.comparingLong(wait -> wait.span().duration()))
                        .map(wait -> Figures.duration(wait.span().duration()) + " "
                                + wait.reason().word())
                        .orElse(""));
    }
}
