package dev.qtrace.benchmarks.overhead;

import dev.qtrace.benchmarks.workloads.Workload;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/** The tables of docs/performance.md, in Markdown, with a row for each workload and tool. */
final class ComparisonTable {
    static final ComparisonTable SPEED = new ComparisonTable(
            ComparisonTable::speed,
            "sets",
            "untraced operations/s",
            "throughput kept",
            "CPU time for each operation",
            "CPU added at rest, % of a core");
    static final ComparisonTable FOOTPRINT = new ComparisonTable(
            ComparisonTable::footprint,
            "ns added",
            "bytes added",
            "heap added, MB",
            "KB/s written",
            "own CPU, % of a core",
            "start-up added, ms");

    private final BiFunction<Comparison, Tool, List<String>> cells;
    private final List<String> headings;

    private ComparisonTable(BiFunction<Comparison, Tool, List<String>> cells, String... headings) {
        this.cells = cells;
        this.headings = List.of(headings);
    }

    void printHead() {
        System.out.println();
        printRow("workload", "tool", headings);
        System.out.println("|---|---|" + "--:|".repeat(headings.size()));
    }

    void printRows(Comparison comparison) {
        for (Tool tool : comparison.tools()) {
            if (tool != Tool.UNTRACED) {
                printRow("`" + comparison.workload() + "`", "`" + tool + "`", cells.apply(comparison, tool));
            }
        }
    }

    private static void printRow(String workload, String tool, List<String> figures) {
        List<String> row = new ArrayList<>(List.of(workload, tool));
        row.addAll(figures);
        System.out.println("| " + String.join(" | ", row) + " |");
    }

    private static List<String> speed(Comparison comparison, Tool tool) {
        return List.of(
                Long.toString(comparison.sets().stream()
                        .filter(set -> set.containsKey(tool))
                        .count()),
                bare(comparison.of(Tool.UNTRACED, run -> run.load().operationsPerSecond()), "%,.0f"),
                comparison.kept(tool).format("%.3f"),
                comparison.ratio(tool, run -> run.load().cpuNanosPerOperation()).format("%.3f"),
                comparison.added(tool, Run::restingPercent).format("%.2f"));
    }

    private static List<String> footprint(Comparison comparison, Tool tool) {
        return List.of(
                bare(comparison.added(tool, run -> run.load().nanosPerOperation()), "%,.1f"),
                bare(comparison.added(tool, run -> run.load().allocatedPerOperation()), "%.2f"),
                bare(comparison.added(tool, Run::heapMegabytes), "%.1f"),
                bare(comparison.of(tool, Run::kilobytesPerSecond), "%,.1f"),
                bare(comparison.of(tool, run -> 100 * run.cost().cores()), "%.2f"),
                // In the other workloads, a JVM starts while the last one is still compiling.
                comparison.workload() == Workload.START_UP
                        ? comparison.added(tool, Run::startUpMillis).format("%.0f")
                        : "");
    }

    private static String bare(Interval figure, String pattern) {
        return Interval.unbounded(figure.estimate()).format(pattern);
    }
}
