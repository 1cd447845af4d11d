package dev.qtrace.benchmarks.ring;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs {@link RingBenchmark}, and prints a Markdown table. A round is one turn of each contender. */
@Command(name = "RingTable", description = "Measures CasRingQueue beside other bounded queues.")
public final class RingTable implements Callable<Integer> {
    private static final int WARM_UP_ROUNDS = 3;
    private static final int ROUNDS = 7;
    private static final TimeValue TURN = TimeValue.milliseconds(100);

    @Option(names = "--jvms", description = "JVMs for each load. Default: ${DEFAULT-VALUE}.")
    private int jvms = 3;

    @Parameters(paramLabel = "LOAD", description = "Any of ${COMPLETION-CANDIDATES}. Default: all.")
    private List<Load> loads = List.of(Load.values());

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new RingTable()).execute(arguments));
    }

    @Override
    public Integer call() throws RunnerException {
        if (jvms < 1) {
            System.err.println("--jvms must be at least 1, but is " + jvms);
            return CommandLine.ExitCode.USAGE;
        }
        System.out.printf(
                "Java %s, %d processors, medians of %d rounds in each of %d JVMs%n%n",
                Runtime.version(), Runtime.getRuntime().availableProcessors(), ROUNDS, jvms);
        System.out.println("| load | queue | M elements/s | ratio | quartiles | CPU ns/element | bytes/element"
                + " | latency, us | p99 |");
        System.out.println("|---|---|--:|--:|--:|--:|--:|--:|--:|");
        for (Load load : loads) {
            List<Round> rounds = new ArrayList<>();
            for (int jvm = 0; jvm < jvms; jvm++) {
                rounds.addAll(measure(load));
            }
            load.contenders().forEach(contender -> printRow(load, contender, rounds));
        }
        return CommandLine.ExitCode.OK;
    }

    private static List<Round> measure(Load load) throws RunnerException {
        List<Contender> contenders = load.contenders();
        Options options = new OptionsBuilder()
                .include(RingBenchmark.class.getName())
                .param("load", load.name())
                .forks(1)
                .timeUnit(MICROSECONDS)
                .warmupIterations(WARM_UP_ROUNDS * contenders.size())
                .warmupTime(TURN)
                .measurementIterations(ROUNDS * contenders.size())
                .measurementTime(TURN)
                .syncIterations(false)
                .jvmArgs("-Xms256m", "-Xmx256m", "-XX:+UseG1GC", "-XX:+AlwaysPreTouch")
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build();
        Iterator<IterationResult> turns = new Runner(options)
                .runSingle()
                .getAggregatedResult()
                .getIterationResults()
                .iterator();
        List<Round> rounds = new ArrayList<>();
        while (turns.hasNext()) {
            Map<Contender, IterationResult> round = new EnumMap<>(Contender.class);
            contenders.forEach(contender -> round.put(contender, turns.next()));
            rounds.add(new Round(round));
        }
        return rounds;
    }

    private static void printRow(Load load, Contender contender, List<Round> rounds) {
        ToDoubleFunction<Round> ratio = round -> round.batchRate(contender) / round.batchRate(Contender.ARRAY);
        System.out.printf(
                Locale.ROOT,
                "| %s | %s | %.3f | %.2f | %.2f to %.2f | %.0f | %.1f | %.1f | %.1f |%n",
                load.label,
                contender.label,
                quartile(2, rounds, round -> round.batchRate(contender) * load.batchSize()),
                quartile(2, rounds, ratio),
                quartile(1, rounds, ratio),
                quartile(3, rounds, ratio),
                quartile(2, rounds, round -> round.cost(contender, "cpuNanosEach")),
                quartile(2, rounds, round -> round.cost(contender, "bytesEach")),
                quartile(2, rounds, round -> round.cost(contender, "medianNanos") / 1000),
                quartile(2, rounds, round -> round.cost(contender, "p99Nanos") / 1000));
    }

    private static double quartile(int which, List<Round> rounds, ToDoubleFunction<Round> figure) {
        double[] sorted = rounds.stream().mapToDouble(figure).sorted().toArray();
        return sorted[Math.round((sorted.length - 1) * which / 4f)];
    }

    @SuppressWarnings("NullAway") // A round has a turn of each contender, and a turn has each cost.
    private record Round(Map<Contender, IterationResult> turns) {
        double batchRate(Contender contender) {
            return turns.get(contender).getPrimaryResult().getScore();
        }

        double cost(Contender contender, String name) {
            return turns.get(contender).getSecondaryResults().get(name).getScore();
        }
    }
}
