package dev.qtrace.benchmarks.overhead;

import dev.qtrace.benchmarks.workloads.Workload;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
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
        description = "Runs each workload in fresh JVMs, untraced and under each tool in turn, and prints the medians.")
public final class Overhead implements Callable<Integer> {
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
            description = "Any of ${COMPLETION-CANDIDATES}; untraced always runs. Default: all, but only qtrace on"
                    + " uncontended-linked, other-locks, queues-N, threads-N and idle.")
    private @Nullable List<Tool> tools;

    @Option(names = "--rounds", paramLabel = "N", description = "JVMs for each workload and tool. Default: 3.")
    private int rounds = 3;

    @Option(names = "--seconds", paramLabel = "S", description = "Measured time in each JVM. Default: the workload's.")
    private @Nullable Double seconds;

    @Option(names = "--warm-up", paramLabel = "S", description = "Time before that. Default: the workload's.")
    private @Nullable Double warmUp;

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
        if (rounds < 1) {
            throw new IOException("--rounds must be 1 or more");
        }
        System.out.printf(
                "%s on %s %s, %d cores; medians of %d rounds%n",
                launcher.java(),
                System.getProperty("os.name"),
                System.getProperty("os.arch"),
                Runtime.getRuntime().availableProcessors(),
                rounds);
        List<Target> targets = new ArrayList<>();
        try (Scratch scratch = new Scratch(keep)) {
            for (Workload workload : workloads.stream().distinct().toList()) {
                Comparison comparison = compare(workload, scratch);
                ComparisonTable.print(comparison);
                targets.addAll(Target.of(comparison));
            }
        }
        List<Target> missed = targets.stream().filter(target -> !target.met()).toList();
        System.out.printf("%nqtrace met %d of %d targets.%n", targets.size() - missed.size(), targets.size());
        missed.forEach(target -> System.out.println("  " + target.describe()));
        return missed.isEmpty() ? 0 : 1;
    }

    private Comparison compare(Workload workload, Scratch scratch) throws IOException, InterruptedException {
        Timing timing = workload == Workload.START_UP
                ? new Timing(0, 0)
                : new Timing(
                        Objects.requireNonNullElse(warmUp, workload.warmUpSeconds()),
                        Objects.requireNonNullElse(seconds, workload.seconds()));
        Comparison comparison = new Comparison(workload);
        List<Tool> order = new ArrayList<>(toolsFor(workload));
        for (int round = 1; round <= rounds; round++) {
            for (Tool tool : order) {
                Path directory = scratch.resolve(workload + "-" + tool + "-" + round);
                comparison.add(tool, Run.measure(launcher, workload, tool, timing, directory));
            }
            // No tool always runs first, or always after the same other one.
            Collections.reverse(order);
        }
        return comparison;
    }

    private Set<Tool> toolsFor(Workload workload) {
        Set<Tool> chosen = EnumSet.of(Tool.UNTRACED);
        chosen.addAll(Objects.requireNonNullElse(
                tools,
                switch (workload) {
                    case TOMCAT,
                            PIPELINE,
                            PING_PONG,
                            FLOOD,
                            UNCONTENDED_ARRAY,
                            UNCONTENDED_LOCK_FREE,
                            START_UP,
                            CHURN -> List.of(Tool.values());
                    default -> List.of(Tool.QTRACE);
                }));
        return chosen;
    }
}
