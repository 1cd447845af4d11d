package dev.qtrace.benchmarks.overhead;

import java.util.Locale;

/** Prints one workload's medians, a row for each tool. */
final class ComparisonTable {
    private static final String ROW = "  %-15s%12s%8s%18s%10s%8s%9s%9s%12s%9s%10s%n";

    private ComparisonTable() {}

    static void print(Comparison comparison) {
        System.out.printf(
                "%n%s: %s%n", comparison.workload(), comparison.workload().description());
        System.out.printf(
                ROW,
                "TOOL",
                "OPS/s",
                "SPREAD",
                "KEPT (RANGE)",
                "+ns/OP",
                "+B/OP",
                "+HEAP",
                "+START",
                "WRITTEN",
                "KB/s",
                "OWN CPU");
        for (Tool tool : comparison.tools()) {
            Spread speed = comparison.of(tool, Run::operationsPerSecond);
            String operations = format("%,.0f", speed.median());
            String spread = format("%.0f%%", 100 * (speed.highest() - speed.lowest()) / speed.median());
            if (tool == Tool.UNTRACED) {
                System.out.printf("  %-15s%12s%8s%n", tool, operations, spread);
                continue;
            }
            Spread kept = comparison.kept(tool);
            System.out.printf(
                    ROW,
                    tool,
                    operations,
                    spread,
                    Double.isNaN(kept.median())
                            ? "-"
                            : String.format(
                                    Locale.ROOT, "%.2f (%.2f-%.2f)", kept.median(), kept.lowest(), kept.highest()),
                    format("%,.1f", comparison.added(tool, Run::nanosPerOperation)),
                    format("%.2f", comparison.added(tool, Run::allocatedPerOperation)),
                    format("%.1f MB", comparison.added(tool, Run::heapBytes) / 1e6),
                    format("%.0f ms", comparison.added(tool, Run::startUpMillis)),
                    format("%,.0f KB", comparison.of(tool, Run::bytesWritten).median() / 1e3),
                    format("%,.1f", comparison.of(tool, Run::bytesPerSecond).median() / 1e3),
                    format("%.1f%%", 100 * comparison.of(tool, Run::agentCores).median()));
        }
    }

    private static String format(String pattern, double figure) {
        return Double.isNaN(figure) ? "-" : String.format(Locale.ROOT, pattern, figure);
    }
}
