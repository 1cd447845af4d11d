package dev.qtrace.benchmarks.overhead;

import dev.qtrace.benchmarks.overhead.JvmSet.Timing;
import dev.qtrace.benchmarks.workloads.Workload;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Measures what qtrace costs, side by side with other tools. */
@Command(
        name = "Overhead",
        sortOptions = false,
        description = "Lets untraced and traced JVMs take turns at each workload, and prints their ratios.")
public final class Overhead implements Callable<Integer> {
    private static final long UNBROKEN_MILLIS = 2_500;
    private static final double SECONDS_TO_START_AND_END = 1;

    @Option(
            names = "--workloads",
            split = ",",
            paramLabel = "NAME",
            description = "Any of ${COMPLETION-CANDIDATES}. Default: all but churn.")
    private List<Workload> workloads = List.copyOf(EnumSet.complementOf(EnumSet.of(Workload.CHURN)));

    @Option(
            names = "--tools",
            split = ",",
            paramLabel = "NAME",
            description = "Any of ${COMPLETION-CANDIDATES}; untraced always runs. Default: control,qtrace.")
    private List<Tool> tools = List.of(Tool.CONTROL, Tool.QTRACE);

    @Option(names = "--minutes", paramLabel = "M", description = "For all workloads together. Default: 30.")
    private double minutes = 30;

    @Option(names = "--sets", paramLabel = "N", description = "The fewest sets, whatever the time. Default: 3.")
    private int fewestSets = 3;

    @Option(names = "--seconds", paramLabel = "S", description = "Measured load for each JVM. Default: the workload's.")
    private @Nullable Double seconds;

    @Option(names = "--warm-up", paramLabel = "S", description = "Load before that. Default: the workload's.")
    private @Nullable Double warmUp;

    @Option(names = "--turn", paramLabel = "MS", description = "The measured length of a turn. Default: 50.")
    private int turnMillis = 50;

    @Option(names = "--keep", paramLabel = "DIRECTORY", description = "Keeps the traces and recordings there.")
    private @Nullable Path keep;

    @Mixin
    private Launcher launcher = new Launcher();

    @Option(names = "--help", usageHelp = true, description = "Shows this help.")
    boolean help;

    public static void main(String[] arguments) {
        System.exit(Commands.execute(new Overhead(), arguments));
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (fewestSets < 1 || turnMillis < 1) {
            throw new IOException("--sets and --turn must be 1 or more");
        }
        System.out.printf(
                "%s on %s %s, %d cores; in brackets, 95%% confidence intervals%n",
                launcher.java(),
                System.getProperty("os.name"),
                System.getProperty("os.arch"),
                Runtime.getRuntime().availableProcessors());
        List<Comparison> comparisons = compareAll();
        ComparisonTable.FOOTPRINT.printHead();
        comparisons.forEach(ComparisonTable.FOOTPRINT::printRows);
        List<Target> targets = comparisons.stream()
                .flatMap(comparison -> Target.of(comparison).stream())
                .toList();
        long met = targets.stream().filter(Target::met).count();
        System.out.printf("%n%d of %d targets are met.%n", met, targets.size());
        targets.stream()
                .filter(target -> !target.met() || target.inDoubt())
                .forEach(target -> System.out.println("  " + target.describe()));
        return met == targets.size() ? 0 : 1;
    }

    /** Shares out the time that is left so that each workload gets about as many sets. */
    private List<Comparison> compareAll() throws IOException, InterruptedException {
        List<Workload> chosen = workloads.stream().distinct().toList();
        double end = now() + 60 * minutes;
        double weightLeft = chosen.stream().mapToDouble(this::secondsForAJvm).sum();
        List<Comparison> comparisons = new ArrayList<>();
        ComparisonTable.SPEED.printHead();
        try (Scratch scratch = new Scratch(keep)) {
            for (Workload workload : chosen) {
                double share = secondsForAJvm(workload) / weightLeft;
                weightLeft -= secondsForAJvm(workload);
                Comparison comparison = compare(workload, now() + share * (end - now()), scratch);
                ComparisonTable.SPEED.printRows(comparison);
                comparisons.add(comparison);
            }
        }
        return comparisons;
    }

    /** Only the clock ends it. To stop once the interval looks good would make the interval wrong. */
    private Comparison compare(Workload workload, double end, Scratch scratch)
            throws IOException, InterruptedException {
        Set<Tool> chosen = EnumSet.of(Tool.UNTRACED);
        chosen.addAll(tools);
        if (launcher.hasOtherAgent()) {
            chosen.add(Tool.OTHER_AGENT);
        }
        List<Map<Tool, Run>> sets = new ArrayList<>();
        double secondsForASet = 0;
        while (sets.size() < fewestSets || now() + secondsForASet <= end) {
            double start = now();
            Path directory = scratch.resolve(workload + "-" + (sets.size() + 1));
            try (JvmSet set = new JvmSet(launcher, workload, timing(workload), directory)) {
                sets.add(set.measure(chosen, sets.isEmpty() ? UNBROKEN_MILLIS : 0));
            }
            secondsForASet = now() - start;
        }
        return new Comparison(workload, sets);
    }

    private Timing timing(Workload workload) {
        return new Timing(
                Objects.requireNonNullElse(warmUp, workload.warmUpSeconds()),
                Objects.requireNonNullElse(seconds, workload.seconds()),
                turnMillis);
    }

    private double secondsForAJvm(Workload workload) {
        Timing timing = timing(workload);
        return SECONDS_TO_START_AND_END + timing.warmUpSeconds() + timing.seconds();
    }

    private static double now() {
        return System.nanoTime() / 1e9;
    }
}
