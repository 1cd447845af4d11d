package dev.qtrace.viewer.render.text;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Table;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/** One frame of {@code top}: what each queue is doing now. */
public final class LiveTable {
    /** Long enough to steady the rates, short enough to follow a change. */
    private static final long WINDOW = 3 * Span.SECOND;

    private static final int MOST_FINDINGS = 3;
    private static final int WIDTH_OF_FIGURES = 62;
    private static final int LEAST_NAME_WIDTH = 16;
    private static final List<String> HEADINGS =
            List.of("QUEUE", "DEPTH", "IN/s", "OUT/s", "FULL", "EMPTY", "LOCK", "OLDEST WAIT");

    private record Row(TracedQueue queue, Totals recent) {
        /** Rows are ranked by rough figures, so that they keep their places from one frame to the next. */
        static final Comparator<Row> TROUBLE_FIRST = Comparator.comparingInt(
                        (Row row) -> magnitude(10 * row.heldUpNanos() / WINDOW))
                .thenComparingInt(row -> magnitude(row.queue.depth() / 10))
                .thenComparingInt(row -> magnitude(row.recent.enqueued()))
                .reversed();

        private long heldUpNanos() {
            return recent.waitNanos(Reason.FULL) + recent.waitNanos(Reason.LOCK);
        }

        private static int magnitude(long figure) {
            return figure <= 0 ? 0 : 1 + (int) Math.log10((double) figure);
        }

        boolean isQuiet() {
            return queue.isIdle() && queue.depth() <= 0;
        }
    }

    private LiveTable() {}

    /** At most {@code height} lines, if that leaves room for one queue. {@code status} ends the first. */
    public static List<String> lines(Diagnosis diagnosis, String status, int width, int height, Colors colors) {
        Model model = diagnosis.model();
        Span window = model.span().last(WINDOW);
        List<String> lines = new ArrayList<>();
        lines.add(colors.bold(model.header()
                        .map(header -> Objects.toString(header.main(), "JVM") + ", pid " + header.pid())
                        .orElse("JVM"))
                + "  at " + Figures.moment(window.end()) + "  " + colors.dim(status));
        diagnosis.findings().stream()
                .filter(finding -> finding.severity().isAtLeast(Severity.WARNING))
                .limit(MOST_FINDINGS)
                .forEach(finding -> describe(finding, window, colors, lines));
        lines.add("");
        List<Row> rows = model.queues().stream()
                .map(queue -> new Row(queue, queue.series().totals(window)))
                .filter(row -> !row.isQuiet() || !model.selection().queues().isEmpty())
                .sorted(Row.TROUBLE_FIRST)
                .limit(Math.max(1, height - lines.size() - 3))
                .toList();
        Table table = new Table(column -> column == 0, HEADINGS);
        rows.forEach(row -> table.add(cells(row, window, Math.max(LEAST_NAME_WIDTH, width - WIDTH_OF_FIGURES))));
        lines.addAll(table.lines(colors));
        int hidden = model.queues().size() - rows.size();
        lines.add(colors.dim(
                "FULL, EMPTY, LOCK: threads waiting. Means of the last " + Figures.duration(window.duration()) + "."));
        if (hidden > 0) {
            lines.add(colors.dim(Figures.count(hidden, "idle or quieter queue") + " not shown"));
        }
        return lines;
    }

    private static void describe(Finding finding, Span window, Colors colors, List<String> lines) {
        lines.add(TextReport.label(finding.severity(), colors) + "  " + colors.bold(finding.title())
                + (finding.span().end() >= window.start()
                        ? ""
                        : colors.dim("  until " + Figures.moment(finding.span().end()))));
        Frame culprit = finding.culprit().frame();
        if (culprit != null) {
            lines.add("  in " + colors.cyan(culprit.toString()));
        }
    }

    private static List<String> cells(Row row, Span window, int nameWidth) {
        TracedQueue queue = row.queue();
        Totals recent = row.recent();
        boolean waits = !queue.definition().depthOnly();
        boolean counts = waits && !queue.definition().inferred();
        return List.of(
                SafeText.of(queue.name(), nameWidth),
                depth(queue),
                counts ? Figures.rough(window.perSecond(recent.enqueued())) : "-",
                counts ? Figures.rough(window.perSecond(recent.dequeued())) : "-",
                waits ? Figures.rough(window.share(recent.waitNanos(Reason.FULL))) : "-",
                waits ? Figures.rough(window.share(recent.idleNanos())) : "-",
                waits ? Figures.rough(window.share(recent.waitNanos(Reason.LOCK))) : "-",
                queue.openWaits().stream()
                        .max(Comparator.comparingLong(wait -> wait.span().duration()))
                        .map(wait -> Figures.duration(wait.span().duration()) + " "
                                + wait.reason().word())
                        .orElse(""));
    }

    private static String depth(TracedQueue queue) {
        if (queue.capacity() == 0) {
            return "hand-off";
        }
        return queue.depth() < 0 ? "-" : queue.depth() + (queue.capacity() > 0 ? "/" + queue.capacity() : "");
    }
}
