package dev.qtrace.benchmarks.queues;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Measures each queue beside its JDK counterpart, and prints a Markdown table of throughput and allocation.
 *
 * <p>A shared machine's speed can drift by a third within seconds. So the two sides take turns in one JVM, and the ratio
 * is the median of the ratios of neighbouring turns.
 */
public final class QueueTable {
    private static final String USAGE =
            "usage: QueueTable [--rounds N] [--threads 1|1x1|2x2] [QUEUE...], where QUEUE is one of "
                    + Arrays.toString(Pairing.values());
    private static final List<String> THREADS = List.of("1", "1x1", "2x2");

    private final List<Pairing> pairings = new ArrayList<>();
    private List<String> threadCounts = THREADS;
    private int rounds = 3;

    private QueueTable(List<String> arguments) {
        for (Iterator<String> rest = arguments.iterator(); rest.hasNext(); ) {
            String argument = rest.next();
            switch (argument) {
                case "--rounds" -> rounds = Integer.parseInt(expect(argument, rest, "[1-9][0-9]{0,3}"));
                case "--threads" -> threadCounts = List.of(expect(argument, rest, String.join("|", THREADS)));
                default ->
                    pairings.add(Arrays.stream(Pairing.values())
                            .filter(pairing -> pairing.name().equalsIgnoreCase(argument))
                            .findAny()
                            .orElseThrow(() -> new IllegalArgumentException("unknown argument " + argument)));
            }
        }
        if (pairings.isEmpty()) {
            pairings.addAll(List.of(Pairing.values()));
        }
    }

    public static void main(String[] arguments) throws RunnerException {
        QueueTable table;
        try {
            table = new QueueTable(List.of(arguments));
        } catch (IllegalArgumentException e) {
            System.err.println(e.getMessage() + "; " + USAGE);
            System.exit(2);
            return;
        }
        table.print();
    }

    private static String expect(String option, Iterator<String> rest, String pattern) {
        String value = rest.hasNext() ? rest.next() : "";
        if (!value.matches(pattern)) {
            throw new IllegalArgumentException("bad value '" + value + "' for " + option);
        }
        return value;
    }

    private void print() throws RunnerException {
        System.out.printf(
                "Java %s, %d processors, medians of %d JVMs a row%n%n",
                Runtime.version(), Runtime.getRuntime().availableProcessors(), rounds);
        System.out.println("| queue | threads | M elements/s | JDK | ratio | bytes/element | JDK |");
        System.out.println("|---|---|--:|--:|--:|--:|--:|");
        for (Pairing pairing : pairings) {
            for (String threads : threadCounts) {
                if (pairing.stores() || !threads.equals("1")) {
                    printRow(pairing, threads);
                }
            }
        }
    }

    private void printRow(Pairing pairing, String threads) throws RunnerException {
        List<Turn> turns = new ArrayList<>();
        for (int round = 0; round < rounds; round++) {
            for (Iterator<IterationResult> rest = measure(pairing, threads).iterator(); rest.hasNext(); ) {
                turns.add(new Turn(rest.next(), rest.next()));
            }
        }
        System.out.printf(
                Locale.ROOT,
                "| %s | %s | %.2f | %.2f | %.2f | %.1f | %.1f |%n",
                pairing.label(),
                threads,
                median(turns, turn -> rate(turn.ours())),
                median(turns, turn -> rate(turn.theirs())),
                median(turns, turn -> rate(turn.ours()) / rate(turn.theirs())),
                median(turns, turn -> bytes(turn.ours())),
                median(turns, turn -> bytes(turn.theirs())));
    }

    private static Collection<IterationResult> measure(Pairing pairing, String threads) throws RunnerException {
        boolean alone = threads.equals("1");
        String benchmark = alone
                ? OneThreadBenchmark.class.getName()
                : TransferBenchmark.class.getName() + (pairing.takesTurns() ? ".takingTurns" : ".streaming");
        TimeValue iteration = TimeValue.milliseconds(alone ? 25 : 70);
        Options options = new OptionsBuilder()
                .include(benchmark)
                .param("pairing", pairing.name())
                .param("side", Side.ALTERNATING.name())
                .param("pairs", threads.substring(0, 1))
                .timeUnit(MICROSECONDS)
                .warmupIterations(alone ? 24 : pairing.takesTurns() ? 4 : 10)
                .warmupTime(iteration)
                .measurementIterations(alone ? 40 : pairing.takesTurns() ? 16 : 34)
                .syncIterations(false)
                .measurementTime(iteration)
                .jvmArgs("-Xms256m", "-Xmx256m", "-XX:+UseG1GC", "-XX:+AlwaysPreTouch")
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build();
        return new Runner(options).runSingle().getAggregatedResult().getIterationResults();
    }

    private static double rate(IterationResult iteration) {
        return iteration.getPrimaryResult().getScore();
    }

    private static double bytes(IterationResult iteration) {
        Result<?> allocation = iteration.getSecondaryResults().get("gc.alloc.rate.norm");
        return allocation == null ? 0 : allocation.getScore();
    }

    private static double median(List<Turn> turns, ToDoubleFunction<Turn> figure) {
        double[] sorted = turns.stream().mapToDouble(figure).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    private record Turn(IterationResult ours, IterationResult theirs) {}
}
