package dev.qtrace.viewer.render.text;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.render.terminal.Table;
import dev.qtrace.viewer.report.Contents;
import dev.qtrace.viewer.report.Prominence;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Span;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The table under the findings: the queues in trouble, then those in which work waits. */
final class QueueTable {
    private static final List<String> HEADINGS =
            List.of("QUEUE", "DEPTH", "IN/s", "OUT/s", "IN QUEUE p99", "PRODUCERS WAIT", "CONSUMERS WAIT", "LOCK");
    private static final int LEFT_ALIGNED = 2;
    private static final int MOST_ROWS = 20;
    private static final int NAME_WIDTH = 52;
    private static final int SPARK_WIDTH = 8;
    private static final String BARS = "▁▂▃▄▅▆▇█";

    /** A lower scale would draw a queue that held one element as if it were full. */
    private static final int LEAST_SCALE = 8;

    private QueueTable() {}

    static void print(TraceDiagnosis diagnosis, Prominence prominence, boolean all, Sheet out, Colors colors) {
        Model model = diagnosis.model();
        boolean everything = all || !model.selection().queues().isEmpty();
        List<TracedQueue> queues = prominence.queues();
        List<TracedQueue> active = queues.stream()
                .filter(queue -> everything || !prominence.isIdle(queue))
                .toList();
        List<TracedQueue> telling = active.stream()
                .filter(queue -> everything || prominence.contents(queue) != Contents.CACHED)
                .toList();
        List<QueueRow> rows = everything
                ? QueueRow.each(telling, prominence)
                : QueueRow.joined(telling, prominence).stream().limit(MOST_ROWS).toList();
        if (!rows.isEmpty()) {
            Table table = new Table(column -> column < LEFT_ALIGNED, HEADINGS);
            rows.forEach(row -> table.add(cells(row, model.span())));
            out.table(table);
        }
        int shown = rows.stream().mapToInt(QueueRow::size).sum();
        List<String> hidden = Stream.of(
                        Figures.count(telling.size() - shown, "quieter queue"),
                        Figures.count(active.size() - telling.size(), "library cache"),
                        Figures.count(queues.size() - active.size(), "idle queue"))
                .filter(count -> !count.startsWith("0 "))
                .toList();
        if (!hidden.isEmpty()) {
            out.println(colors.dim(Figures.list(hidden) + " not shown (--all)"));
        }
    }

    private static List<String> cells(QueueRow row, Span whole) {
        LongStream births =
                row.queues().stream().mapToLong(queue -> queue.life().start());
        Span life = new Span(births.min().orElseThrow(), whole.end());
        long in = row.sum(queue -> queue.totals().enqueued());
        long gone = row.sum(queue -> queue.totals().dequeued() + queue.totals().removed());
        return List.of(
                row.name(NAME_WIDTH),
                (row.hasDepth() ? spark(row, whole) + " " : "") + row.depth(),
                row.hasCounts() ? Figures.rough(life.perSecond(in)) : "-",
                row.hasCounts() ? Figures.rough(life.perSecond(gone)) : "-",
                row.queues().stream()
                        .filter(queue -> row.contents() == Contents.WORK
                                && !queue.timeInQueue().isEmpty())
                        .map(queue -> queue.timeInQueue().percentile(0.99))
                        .max(Comparator.naturalOrder())
                        .map(Figures::duration)
                        .orElse("-"),
                waits(row, Reason.FULL),
                waits(row, Reason.EMPTY, Reason.DELAY),
                waits(row, Reason.LOCK));
    }

    private static String waits(QueueRow row, Reason... reasons) {
        double worst =
                row.all().mapToDouble(queue -> queue.waitShare(reasons)).max().orElseThrow();
        return row.hasWaits() ? Figures.percent(worst) : "-";
    }

    private static String spark(QueueRow row, Span whole) {
        double scale = Math.max(
                row.sum(queue -> Math.max(0, queue.maxDepth())),
                row.capacity() > 0 ? Math.min(row.capacity(), LEAST_SCALE) : LEAST_SCALE);
        StringBuilder spark = new StringBuilder();
        long step = whole.duration() / SPARK_WIDTH;
        for (int bar = 0; bar < SPARK_WIDTH; bar++) {
            Span part = new Span(whole.start() + bar * step, whole.start() + (bar + 1) * step);
            spark.append(row.queues().stream()
                    .map(queue -> queue.series().maxDepth(part))
                    .filter(depth -> depth >= 0)
                    .reduce(Long::sum)
                    .map(depth -> BARS.charAt((int) Math.round(depth / scale * (BARS.length() - 1))))
                    .orElse(' '));
        }
        return spark.toString();
    }
}
