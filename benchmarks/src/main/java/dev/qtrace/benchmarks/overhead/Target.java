package dev.qtrace.benchmarks.overhead;

import static dev.qtrace.benchmarks.overhead.Tool.JFR;
import static dev.qtrace.benchmarks.overhead.Tool.QTRACE;

import dev.qtrace.benchmarks.workloads.Workload;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A limit that qtrace is meant to keep on one workload, and the figure that it reached. */
record Target(Workload workload, String name, double figure, boolean atLeast, double limit) {
    /** Leaves out the targets whose figures this run did not measure. */
    static List<Target> of(Comparison comparison) {
        Workload workload = comparison.workload();
        double kept = comparison.kept(QTRACE).median();
        double kilobytesPerSecond = comparison.of(QTRACE, Run::bytesPerSecond).median() / 1e3;
        List<Target> targets = new ArrayList<>();
        switch (workload) {
            case TOMCAT -> targets.add(keeps(workload, kept, 0.97));
            case PIPELINE, PING_PONG -> targets.add(keeps(workload, kept, 0.95));
            case FLOOD -> targets.add(keeps(workload, kept, 0.85));
            case UNCONTENDED_ARRAY, UNCONTENDED_LINKED, UNCONTENDED_LOCK_FREE -> {
                targets.add(atMost(
                        workload, "ns added per operation", comparison.added(QTRACE, Run::nanosPerOperation), 10));
                // Samples allocate now and then. Any object for each operation would be 16 bytes or more.
                double bytes = Math.rint(comparison.added(QTRACE, Run::allocatedPerOperation));
                targets.add(atMost(workload, "whole bytes added per operation", bytes, 0));
            }
            case START_UP ->
                targets.add(atMost(
                        workload,
                        "ms added, against Flight Recorder's",
                        comparison.added(QTRACE, Run::startUpMillis),
                        comparison.added(JFR, Run::startUpMillis)));
            default -> {}
        }
        targets.add(atMost(workload, "KB/s of trace", kilobytesPerSecond, workload == Workload.IDLE ? 1 : 1000));
        targets.add(atMost(workload, "MB of heap", comparison.added(QTRACE, Run::heapBytes) / 1e6, 32));
        targets.removeIf(target -> Double.isNaN(target.figure()) || Double.isNaN(target.limit()));
        return targets;
    }

    private static Target keeps(Workload workload, double kept, double limit) {
        return new Target(workload, "throughput kept", kept, true, limit);
    }

    private static Target atMost(Workload workload, String name, double figure, double limit) {
        return new Target(workload, name, figure, false, limit);
    }

    boolean met() {
        return atLeast ? figure >= limit : figure <= limit;
    }

    String describe() {
        return String.format(
                Locale.ROOT,
                "%s: %s is %.3f, and should be %s %.2f",
                workload,
                name,
                figure,
                atLeast ? "at least" : "at most",
                limit);
    }
}
