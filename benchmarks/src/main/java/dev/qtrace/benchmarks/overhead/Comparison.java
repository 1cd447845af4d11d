package dev.qtrace.benchmarks.overhead;

import dev.qtrace.benchmarks.workloads.Workload;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** One workload's runs. Each is compared with the untraced run of its own round, so a drifting machine cancels out. */
final class Comparison {
    private final Workload workload;
    private final Map<Tool, List<Run>> runs = new EnumMap<>(Tool.class);

    Comparison(Workload workload) {
        this.workload = workload;
    }

    Workload workload() {
        return workload;
    }

    Set<Tool> tools() {
        return runs.keySet();
    }

    void add(Tool tool, Run run) {
        runs.computeIfAbsent(tool, unused -> new ArrayList<>()).add(run);
    }

    Spread of(Tool tool, ToDoubleFunction<Run> figure) {
        return Spread.of(runs(tool).stream().mapToDouble(figure));
    }

    Spread kept(Tool tool) {
        return paired(tool, (run, untraced) -> run.operationsPerSecond() / untraced.operationsPerSecond());
    }

    double added(Tool tool, ToDoubleFunction<Run> figure) {
        return paired(tool, (run, untraced) -> figure.applyAsDouble(run) - figure.applyAsDouble(untraced))
                .median();
    }

    private Spread paired(Tool tool, ToDoubleBiFunction<Run, Run> comparison) {
        List<Run> traced = runs(tool);
        List<Run> untraced = runs(Tool.UNTRACED);
        return Spread.of(IntStream.range(0, Math.min(traced.size(), untraced.size()))
                .mapToDouble(round -> comparison.applyAsDouble(traced.get(round), untraced.get(round))));
    }

    private List<Run> runs(Tool tool) {
        return runs.getOrDefault(tool, List.of());
    }
}
