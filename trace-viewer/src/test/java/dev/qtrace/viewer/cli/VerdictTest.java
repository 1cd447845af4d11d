package dev.qtrace.viewer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.qtrace.viewer.model.SmallTrace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Nothing that was dropped or not understood ends in an all-clear. */
class VerdictTest {
    @TempDir
    private Path folder;

    @Test
    void aHealthyTraceIsClearAndAStalledOneAStall() throws IOException {
        assertThat(verdict(healthy())).isEqualTo("clear");

        SmallTrace stalled = new SmallTrace(5000);
        stalled.queue("orders", "capacity", 4)
                .until(5000, 4, 0, "depth", 4, "maxDepth", 4, "waitingFull", 1, "fullNanos", 5_000_000_000L)
                .blocks("reader", "full", 0, SmallTrace.PARK, SmallTrace.at("Shop.read"));
        assertThat(verdict(stalled.writeTo(folder.resolve("stalled.jsonl")))).isEqualTo("stall");
    }

    @ParameterizedTest(name = "{1}")
    @CsvSource(
            delimiter = ';',
            quoteCharacter = '`',
            value = {
                "30001; 30,000 queues; 'type':'queue','class':'Queue','family':'Queue','order':'fifo','time':0",
                "50001; 50,000 threads; 'type':'thread','name':'idle'",
                "10001; 10,000 blockers; 'type':'blocker','kind':'latch','class':'Latch','time':0"
            })
    void aCapThatWasHitIsNamedAndPassesNoGate(int count, String cap, String fields) throws IOException {
        Path trace = withLines(IntStream.range(0, count)
                .mapToObj(id -> ("{" + fields + ",'id':" + (1000 + id) + "}").replace('\'', '"'))
                .toList());

        Outcome gate = Outcome.of("report", trace, "--fail-on", "warning");
        assertThat(gate.out()).startsWith("No cause found").contains("more than " + cap);
        assertThat(gate.err()).hasLineCount(1).contains("--fail-on cannot pass", "more than " + cap);
        assertThat(gate.status()).isEqualTo(2);
    }

    @Test
    void aDamagedLineLeavesTheVerdictUnsure() throws IOException {
        assertThat(verdict(withLines(List.of("{\"type\":\"open\",\"thr")))).isEqualTo("unsure");
    }

    private Path healthy() throws IOException {
        SmallTrace trace = new SmallTrace(5000);
        trace.queue("orders", "capacity", 4).until(5000, 100, 100, "depth", 0, "maxDepth", 1);
        return trace.writeTo(folder.resolve("trace.jsonl"));
    }

    /** They come before the trace's end. */
    private Path withLines(List<String> more) throws IOException {
        Path trace = healthy();
        List<String> lines = new ArrayList<>(Files.readAllLines(trace));
        lines.addAll(lines.size() - 1, more);
        return Files.write(trace, lines);
    }

    private static String verdict(Path trace) throws IOException {
        return new ObjectMapper()
                .readTree(Outcome.of("report", trace, "--json").out())
                .get("verdict")
                .asText();
    }
}
