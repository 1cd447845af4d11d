package dev.qtrace.viewer.render.text;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.render.terminal.Table;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The table under the findings: one row for each queue, those in trouble first. */
final class QueueTable {
    private static final List<String> HEADINGS =
            List.of("QUEUE", "DEPTH", "IN/s", "OUT/s", "IN QUEUE p99", "PRODUCERS WAIT", "CONSUMERS WAIT", "LOCK");
    private static final int LEFT_ALIGNED = 2;
    private static final int MOST_ROWS = 20;
    private static final int NAME_WIDTH = 36;
    private static final int SPARK_WIDTH = 8;
    private static final String BARS = "▁▂▃▄▅▆▇█";

    /** A lower scale would draw a queue that held one element as if it were full. */
    private static final int LEAST_SCALE = 8;

    private QueueTable() {}

    static void print(Diagnosis diagnosis, boolean all, Sheet out, Colors colors) {
        Model model = diagnosis.model();
        Set<TracedQueue> ordered = new LinkedHashSet<>();
        for (Finding finding : diagnosis.findings()) {
            finding.queues().stream().filter(model::isSelected).forEach(ordered::add);
        }
        boolean everything = all || !model.selection().queues().isEmpty();
        model.queues().stream()
                .filter(queue -> everything || !queue.isIdle())
                .sorted(Comparator.comparingLong((TracedQueue queue) ->
                                queue.totals().enqueued() + queue.totals().dequeued())
                        .reversed())
                .forEach(ordered::add);
        List<List<String>> rows = ordered.stream()
                .limit(everything ? Long.MAX_VALUE : MOST_ROWS)
                .map(queue -> row(queue, model.span()))
                .toList();
        if (!rows.isEmpty()) {
            Table table = new Table(column -> column < LEFT_ALIGNED, HEADINGS);
            rows.forEach(table::add);
            out.table(table);
        }
        List<String> hidden = new ArrayList<>();
        if (ordered.size() > rows.size()) {
            hidden.add(Figures.count(ordered.size() - rows.size(), "quieter queue"));
        }
        if (model.queues().size() > ordered.size()) {
            hidden.add(Figures.count(model.queues().size() - ordered.size(), "idle queue"));
        }
        if (!hidden.isEmpty()) {
            out.println(colors.dim(String.join(" and ", hidden) + " not shown (--all)"));
        }
    }

    private static List<String> row(TracedQueue queue, Span whole) {
        Span life = queue.life();
        boolean counted = !queue.definition().depthOnly() && !queue.definition().inferred();
        long folded = queue.definition().folded();
        return List.of(
                SafeText.of(queue.name(), NAME_WIDTH) + (folded > 0 ? " x" + folded : ""),
                depth(queue, whole),
                counted ? Figures.rough(life.perSecond(queue.totals().enqueued())) : "-",
                counted ? Figures.rough(life.perSecond(queue.totals().dequeued())) : "-",
                queue.timeInQueue().isEmpty()
                        ? "-"
                        : Figures.duration(queue.timeInQueue().percentile(0.99)),
                waits(queue, Reason.FULL),
                waits(queue, Reason.EMPTY, Reason.DELAY),
                waits(queue, Reason.LOCK));
    }

    private static String waits(TracedQueue queue, Reason... reasons) {
        return queue.definition().depthOnly()
                ? "-"
                : Figures.percent(Math.min(
                        1,
                        Stream.of(reasons)
                                .mapToDouble(reason -> queue.waitShare(reason, queue.life()))
                                .sum()));
    }

    private static String depth(TracedQueue queue, Span whole) {
        if (queue.capacity() == 0) {
            return "hand-off";
        }
        if (queue.depth() < 0) {
            return "-";
        }
        double scale = Math.max(
                queue.maxDepth(), queue.capacity() > 0 ? Math.min(queue.capacity(), LEAST_SCALE) : LEAST_SCALE);
        StringBuilder spark = new StringBuilder();
        long step = whole.duration() / SPARK_WIDTH;
        for (int bar = 0; bar < SPARK_WIDTH; bar++) {
            long depth =
                    queue.series().maxDepth(new Span(whole.start() + bar * step, whole.start() + (bar + 1) * step));
            spark.append(depth < 0 ? ' ' : BARS.charAt((int) Math.round(depth / scale * (BARS.length() - 1))));
        }
        return spark + " " + queue.depth() + (queue.capacity() > 0 ? "/" + queue.capacity() : "");
    }
}
