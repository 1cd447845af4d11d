package dev.qtrace.benchmarks.overhead;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.qtrace.benchmarks.workloads.Reading;
import dev.qtrace.benchmarks.workloads.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FiguresTest {
    private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
    private static final String HEADER = "{\"type\":\"header\",\"startedAt\":\"" + START + "\"}\n";

    @TempDir
    Path directory;

    @Test
    void comparesEachRunWithTheUntracedRunOfItsOwnRound() {
        Comparison comparison = flood(100, 90, 1000, 800, 200, 100);

        assertThat(comparison.kept(Tool.QTRACE)).isEqualTo(new Spread(0.5, 0.8, 0.9));
    }

    @Test
    void aTargetIsMetOnlyAtItsLimitOrBetter() {
        assertThat(Target.of(flood(100, 85))).isNotEmpty().allMatch(Target::met);
        assertThat(Target.of(flood(100, 84)))
                .filteredOn(target -> !target.met())
                .extracting(Target::name)
                .containsExactly("throughput kept");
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

    private static Comparison flood(long... untracedThenTraced) {
        Comparison comparison = new Comparison(Workload.FLOOD);
        for (int index = 0; index < untracedThenTraced.length; index++) {
            Reading reading = new Reading(START, START, START.plusSeconds(1), untracedThenTraced[index], 0, 0);
            comparison.add(index % 2 == 0 ? Tool.UNTRACED : Tool.QTRACE, new Run(reading, 0, 0, 0, 0));
        }
        return comparison;
    }

    private static String tick(int second) {
        return "{\"type\":\"tick\",\"time\":" + second * 1_000_000_000L + ",\"cpuNanos\":10000000}\n";
    }

    private static String end(String reason) {
        return "{\"type\":\"end\",\"reason\":\"" + reason + "\"}\n";
    }
}
