package dev.qtrace.benchmarks.overhead;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.within;

import dev.qtrace.benchmarks.workloads.Usage;
import dev.qtrace.benchmarks.workloads.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FiguresTest {
    private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
    private static final String HEADER = "{\"type\":\"header\",\"startedAt\":\"" + START + "\"}\n";

    @TempDir
    Path directory;

    @Test
    void theIntervalIsStudentsForTheMean() {
        Interval interval = Interval.ofMean(DoubleStream.of(1, 2, 3, 4, 5, Double.NaN));

        double margin = 2.776 * Math.sqrt(2.5 / 5); // From a table of t, at 4 degrees of freedom.
        assertThat(interval.estimate()).isEqualTo(3);
        assertThat(interval.low()).isCloseTo(3 - margin, within(0.001));
        assertThat(interval.high()).isCloseTo(3 + margin, within(0.001));
    }

    @Test
    void oneSetGivesNoIntervalAndNoneGivesNoFigure() {
        assertThat(flood(set(100, 100, 90)).kept(Tool.QTRACE).format("%.2f")).isEqualTo("0.90");
        assertThat(flood(set(100, 100, 90)).kept(Tool.JFR).format("%.2f")).isEmpty();
    }

    @Test
    void comparesAToolWithBothUntracedJvmsOfItsOwnSetAndTheControlWithTheOther() {
        Comparison comparison = flood(set(100, 400, 100), set(9000, 2250, 2250));

        assertThat(comparison.kept(Tool.QTRACE).format("%.3f")).isEqualTo("0.500 (0.500 to 0.500)");
        assertThat(comparison.kept(Tool.CONTROL).estimate()).isCloseTo(1, within(1e-9));
    }

    @Test
    void theIntervalHoldsTheTruthNineteenTimesInTwentyThoughJvmsDifferAndTheMachineDrifts() {
        Random random = new Random(15);
        int held = 0;
        for (int trial = 0; trial < 2000; trial++) {
            List<Map<Tool, Run>> sets = new ArrayList<>();
            while (sets.size() < 4) {
                double machine = 1e6 * Math.exp(0.3 * random.nextGaussian());
                sets.add(set(
                        machine * Math.exp(0.02 * random.nextGaussian()),
                        machine * Math.exp(0.02 * random.nextGaussian()),
                        0.9 * machine * Math.exp(0.06 * random.nextGaussian())));
            }
            held += new Comparison(Workload.FLOOD, sets).kept(Tool.QTRACE).contains(0.9) ? 1 : 0;
        }
        assertThat(held / 2000.0).isCloseTo(0.95, within(0.015));
    }

    @Test
    void aTargetIsJudgedByTheEstimateAndIsInDoubtInsideTheInterval() {
        assertThat(Target.of(flood(set(1000, 1000, 930), set(1000, 1000, 931))))
                .isNotEmpty()
                .allMatch(target -> target.met() && !target.inDoubt());
        assertThat(Target.of(flood(set(1000, 1000, 900), set(1000, 1000, 930))))
                .filteredOn(target -> !target.met())
                .singleElement()
                .matches(Target::inDoubt)
                .extracting(Target::name)
                .isEqualTo("throughput kept");
    }

    @Test
    void theTracesRateLeavesOutWhatWasWrittenBeforeAndAfterTheWindow() throws IOException {
        String noise = "{\"type\":\"stack\"}\n".repeat(100);
        Files.writeString(
                directory.resolve("trace.jsonl"),
                HEADER + noise + tick(1) + tick(2) + tick(3) + noise + tick(4) + end("exit"));

        TraceCost cost = TraceCost.of(directory, START.plusMillis(1500), START.plusMillis(3500));

        assertThat(cost).isEqualTo(new TraceCost(tick(2).length(), 0.01));
    }

    @Test
    void aRunInWhichTheAgentStoppedIsNoResult() throws IOException {
        Files.writeString(directory.resolve("trace.jsonl"), HEADER + tick(1) + end("failure"));

        assertThatIOException()
                .isThrownBy(() -> TraceCost.of(directory, START, START.plusSeconds(2)))
                .withMessageContaining("failure");
    }

    @SafeVarargs
    private static Comparison flood(Map<Tool, Run>... sets) {
        List<Map<Tool, Run>> all = new ArrayList<>();
        for (Map<Tool, Run> set : sets) {
            all.add(set);
        }
        return new Comparison(Workload.FLOOD, all);
    }

    private static Map<Tool, Run> set(double untraced, double control, double traced) {
        return Map.of(Tool.UNTRACED, run(untraced), Tool.CONTROL, run(control), Tool.QTRACE, run(traced));
    }

    private static Run run(double operationsPerSecond) {
        Usage load = new Usage(1_000_000_000, Math.round(operationsPerSecond), 0, 0);
        return new Run(load, Usage.NONE, 0, 0, TraceCost.UNKNOWN);
    }

    private static String tick(int second) {
        return "{\"type\":\"tick\",\"time\":" + second * 1_000_000_000L + ",\"cpuNanos\":10000000}\n";
    }

    private static String end(String reason) {
        return "{\"type\":\"end\",\"reason\":\"" + reason + "\"}\n";
    }
}
