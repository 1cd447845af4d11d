package dev.qtrace.benchmarks.overhead;

import dev.qtrace.benchmarks.workloads.Workload;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * One workload's sets of JVMs. A JVM is compared only with the untraced ones of its own set, so a drifting machine cancels
 * out. A set is one sample, however many turns it had: a JVM keeps its compiled code and its layout in memory from turn to
 * turn, so only more sets can average those out.
 */
record Comparison(Workload workload, List<Map<Tool, Run>> sets) {
    List<Tool> tools() {
        return sets.get(0).keySet().stream().sorted().toList();
    }

    Interval of(Tool tool, ToDoubleFunction<Run> figure) {
        return Interval.ofMean(sets.stream().mapToDouble(set -> figureOf(set, tool, figure)));
    }

    Interval kept(Tool tool) {
        return ratio(tool, run -> run.load().operationsPerSecond());
    }

    /** A geometric mean, so that a half and a double make 1. */
    Interval ratio(Tool tool, ToDoubleFunction<Run> figure) {
        return added(tool, run -> Math.log(figure.applyAsDouble(run))).exp();
    }

    /** The control is compared with the untraced JVM, and a tool with the mean of the two, which varies less. */
    Interval added(Tool tool, ToDoubleFunction<Run> figure) {
        return Interval.ofMean(sets.stream()
                .mapToDouble(set -> figureOf(set, tool, figure)
                        - Stream.of(Tool.UNTRACED, Tool.CONTROL)
                                .filter(plain -> plain != tool && set.containsKey(plain))
                                .mapToDouble(plain -> figureOf(set, plain, figure))
                                .average()
                                .orElse(Double.NaN)));
    }

    private static double figureOf(Map<Tool, Run> set, Tool tool, ToDoubleFunction<Run> figure) {
        Run run = set.get(tool);
        return run == null ? Double.NaN : figure.applyAsDouble(run);
    }
}
