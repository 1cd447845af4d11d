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
    /** The other tools are there for scale, which takes fewer sets than 1% does. */
    private static final int MOST_SETS_WITH_PEERS = 4;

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
            description = "Any of ${COMPLETION-CANDIDATES}; untraced always runs. Default: control,qtrace,light,jfr.")
    private List<Tool> tools = List.of(Tool.CONTROL, Tool.QTRACE, Tool.LIGHT, Tool.JFR);

    @Option(names = "--sets", paramLabel = "N", description = "Sets of JVMs. Default: the workload's.")
    private @Nullable Integer sets;

    @Option(names = "--seconds", paramLabel = "S", description = "Measured load for each JVM. Default: the workload's.")
    private @Nullable Double seconds;

    @Option(names = "--warm-up", paramLabel = "S", description = "Load before that. Default: the workload's.")
    private @Nullable Double warmUp;

    @Option(names = "--turn", paramLabel = "MS", description = "The measured length of a turn. Default: 25.")
    private int turnMillis = 25;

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
        if ((sets != null && sets < 1) || turnMillis < 1) {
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

    private List<Comparison> compareAll() throws IOException, InterruptedException {
        List<Comparison> comparisons = new ArrayList<>();
        ComparisonTable.SPEED.printHead();
        try (Scratch scratch = new Scratch(keep)) {
            for (Workload workload : workloads.stream().distinct().toList()) {
                Comparison comparison = compare(workload, scratch);
                ComparisonTable.SPEED.printRows(comparison);
                comparisons.add(comparison);
            }
        }
        return comparisons;
    }

    /** The number of sets is fixed beforehand. To stop once the interval looks good would make the interval wrong. */
    private Comparison compare(Workload workload, Scratch scratch) throws IOException, InterruptedException {
        Set<Tool> chosen = EnumSet.of(Tool.UNTRACED);
        chosen.addAll(tools);
        if (launcher.hasOtherAgent()) {
            chosen.add(Tool.OTHER_AGENT);
        }
        List<Map<Tool, Run>> measured = new ArrayList<>();
        for (int number = 1; number <= Objects.requireNonNullElse(sets, workload.sets()); number++) {
            if (number > MOST_SETS_WITH_PEERS && workload != Workload.START_UP) {
                chosen.removeIf(Tool::isPeer);
            }
            try (JvmSet set =
                    new JvmSet(launcher, workload, timing(workload), scratch.resolve(workload + "-" + number))) {
                measured.add(set.measure(chosen, number == 1 ? UNBROKEN_MILLIS : 0));
            }
        }
        return new Comparison(workload, measured);
    }

    private Timing timing(Workload workload) {
        return new Timing(
                Objects.requireNonNullElse(warmUp, workload.warmUpSeconds()),
                Objects.requireNonNullElse(seconds, workload.seconds()),
                turnMillis);
    }
}
