package dev.qtrace.benchmarks.overhead;

import static dev.qtrace.benchmarks.overhead.Tool.CONTROL;
import static dev.qtrace.benchmarks.overhead.Tool.JFR;
import static dev.qtrace.benchmarks.overhead.Tool.LIGHT;
import static dev.qtrace.benchmarks.overhead.Tool.QTRACE;

import dev.qtrace.benchmarks.workloads.Workload;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A limit that qtrace is meant to keep on one workload, and the figure that it reached. */
record Target(Workload workload, String name, Interval figure, boolean atLeast, double limit) {
    /** Leaves out the targets whose figures this run did not measure. */
    static List<Target> of(Comparison comparison) {
        Workload workload = comparison.workload();
        List<Target> targets = new ArrayList<>();
        targets.add(new Target(workload, "throughput kept", comparison.kept(QTRACE), true, leastKept(workload)));
        switch (workload) {
            case TOMCAT, PIPELINE -> {
                Interval control = comparison.kept(CONTROL);
                double farthest = Math.max(1 - control.low(), control.high() - 1);
                targets.add(atMost(workload, "the control's reach from 1", Interval.unbounded(farthest), 0.015));
            }
            case UNCONTENDED_ARRAY, UNCONTENDED_LINKED, UNCONTENDED_LOCK_FREE -> {
                Interval nanos = comparison.added(QTRACE, run -> run.load().nanosPerOperation());
                targets.add(atMost(workload, "ns added per operation", nanos, 10));
                // Samples allocate now and then. Any object for each operation would be 16 bytes or more.
                Interval bytes = comparison.added(QTRACE, run -> run.load().allocatedPerOperation());
                targets.add(atMost(workload, "bytes added per operation", bytes, 0.5));
            }
            case IDLE ->
                targets.add(atMost(workload, "% of a core added", comparison.added(QTRACE, Run::restingPercent), 0.3));
            case START_UP ->
                targets.add(atMost(
                        workload,
                        "ms added, against half of Flight Recorder's",
                        comparison.added(QTRACE, Run::startUpMillis),
                        comparison.added(JFR, Run::startUpMillis).estimate() / 2));
            default -> {}
        }
        Interval written = comparison.of(QTRACE, Run::kilobytesPerSecond);
        targets.add(atMost(workload, "KB/s of trace", written, workload == Workload.IDLE ? 1 : 1000));
        targets.add(atMost(workload, "MB of heap", comparison.added(QTRACE, Run::heapMegabytes), 32));
        targets.addAll(ofLight(comparison));
        targets.removeIf(target -> Double.isNaN(target.figure().estimate()) || Double.isNaN(target.limit()));
        return targets;
    }

    private static List<Target> ofLight(Comparison comparison) {
        Workload workload = comparison.workload();
        double leastKept = switch (workload) {
            case TOMCAT, PIPELINE, SEMAPHORES, FUTURES, PLAIN_DEQUE, PLAIN_LIST, PLAIN_HEAP -> 0.99;
            case PING_PONG, THREADS_2000 -> 0.98;
            case FLOOD, UNCONTENDED_ARRAY, UNCONTENDED_LINKED, UNCONTENDED_LOCK_FREE -> 0.95;
            case QUEUES_10000 -> 0.90;
            default -> Double.NaN;
        };
        Interval kept = comparison.kept(LIGHT);
        double ofRecorder = workload == Workload.TOMCAT ? comparison.kept(JFR).estimate() : Double.NaN;
        double startUp = workload == Workload.START_UP
                ? 0.35 * comparison.added(JFR, Run::startUpMillis).estimate()
                : Double.NaN;
        double resting = workload == Workload.IDLE ? 0.2 : Double.NaN;
        return List.of(
                new Target(workload, "light's throughput kept", kept, true, leastKept),
                new Target(workload, "light's throughput kept, against Flight Recorder's", kept, true, ofRecorder),
                atMost(
                        workload,
                        "light's ms added, against Flight Recorder's",
                        comparison.added(LIGHT, Run::startUpMillis),
                        startUp),
                atMost(workload, "light's % of a core added", comparison.added(LIGHT, Run::restingPercent), resting),
                atMost(workload, "light's KB/s of trace", comparison.of(LIGHT, Run::kilobytesPerSecond), 10));
    }

    private static double leastKept(Workload workload) {
        return switch (workload) {
            case TOMCAT, PIPELINE, PING_PONG -> 0.98;
            case SEMAPHORES, FUTURES, THREADS_2000 -> 0.95;
            case FLOOD -> 0.92;
            case UNCONTENDED_ARRAY, UNCONTENDED_LINKED -> 0.90;
            case UNCONTENDED_LOCK_FREE -> 0.75;
            default -> Double.NaN;
        };
    }

    private static Target atMost(Workload workload, String name, Interval figure, double limit) {
        return new Target(workload, name, figure, false, limit);
    }

    boolean met() {
        return atLeast ? figure.estimate() >= limit : figure.estimate() <= limit;
    }

    /** Whether another run could well end on the other side of the limit. */
    boolean inDoubt() {
        return figure.contains(limit);
    }

    String describe() {
        return String.format(
                Locale.ROOT,
                "%s%s: %s: %s is %s, and should be %s %.3f",
                met() ? "met" : "missed",
                inDoubt() ? ", but in doubt" : "",
                workload,
                name,
                figure.format("%.3f"),
                atLeast ? "at least" : "at most",
                limit);
    }
}
