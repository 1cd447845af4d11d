package dev.qtrace.viewer.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.qtrace.viewer.cli.options.TimeConverter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MainTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {"run", "attach", "detach", "report", "view", "steps", "top", "diff", "export", "completion"})
    void eachCommandIsListedDocumentedAndHasHelpAndAVersion(String command) throws IOException {
        assertThat(Outcome.of("--help").text()).contains("  " + command + " ");
        assertThat(Outcome.of(command, "--help").text()).startsWith("Usage: qtrace " + command);
        assertThat(Outcome.of(command, "--version").text()).startsWith("qtrace ");
        assertThat(Files.readString(Path.of("../docs/commands.md"))).contains("qtrace " + command);
    }

    @Test
    void badUsageGetsOneLine() {
        Outcome.of("reprot").isRefusal("Unknown command: 'reprot'; did you mean report?");
        Outcome.of("report").isRefusal("TRACE");
        Outcome.of("report", "--jsno", "x").isRefusal("--jsno");
        Outcome.of("report", "--from", "soon", "x").isRefusal("'soon' is not a time");
        Outcome.of("report", "--from", "5s", "--to", "2s", "x").isRefusal("--from must be before --to");
        Outcome.of("export", "--format", "xml", "x").isRefusal("[perfetto, csv]");
        Outcome.of("run").isRefusal("COMMAND");
        Outcome.of("attach", "web").isRefusal("'web' is not a pid");
        Outcome.of("detach", "web").isRefusal("'web' is not a pid");
        Outcome.of("detach", "2147480000").isRefusal("no process has pid");
        Outcome.of("attach", "--duration", "0", "1").isRefusal("more than 0");
        Outcome.of("report", "no\nsuch\033[2J").isRefusal("no\\nsuch\\u001b[2J: no such file");
    }

    @Test
    void anUnknownCommandGetsASuggestionOnlyWhenOneIsLikely() {
        Outcome.of("4121").isRefusal("did you mean attach 4121?");
        Outcome.of("java", "-jar", "app.jar").isRefusal("did you mean run -- java ...?");
        Outcome.of("monitoring").isRefusal("Unknown command: 'monitoring' (see");
    }

    @Test
    void aTraceInTheCommandsPlaceIsReported() throws IOException {
        Path trace = new ServiceTrace("a").slow("orders", 31).write(folder.resolve("a.jsonl"));

        assertThat(Outcome.of(trace, "--json")).isEqualTo(Outcome.of("report", trace, "--json"));
        Outcome.of(folder.resolve("b.jsonl")).isRefusal("b.jsonl: no such file");
    }

    @Test
    void whatAPatternAddsToATraceIsPassedOver() throws IOException {
        Path trace = new ServiceTrace("a").slow("orders", 31).write(folder.resolve("a.jsonl"));
        Path page = Files.writeString(folder.resolve("a.html"), "<!DOCTYPE html>");
        Path table = Files.writeString(folder.resolve("a.csv"), "type,start_s");

        Outcome report = Outcome.of("report", table, page, trace);

        assertThat(report.text()).isEqualTo(Outcome.of("report", trace).text());
        assertThat(report.err()).hasLineCount(2).contains("skipped: " + page + " is HTML");
        assertThat(Outcome.of("export", page, trace, "--format", "csv").text()).contains("\"orders\"");
        Outcome.of("report", page, table).isRefusal("a.html is HTML");
        Outcome.of("report", trace, folder.resolve("missing")).isRefusal("missing: no such file");
        Outcome.of("report", trace, Files.copy(page, folder.resolve("b.jsonl"))).isRefusal("b.jsonl is HTML");
    }

    @Test
    void aGateThatSawNothingFails() throws IOException {
        Path healthy = new ServiceTrace("a").healthy("orders", 31).write(folder.resolve("a.jsonl"));
        Path header = Files.write(
                folder.resolve("b.jsonl"), Files.readAllLines(healthy).subList(0, 1));
        Path failed = new ServiceTrace("c")
                .line("'type':'notice','time':5,'code':'failure','message':'the recorder threw'")
                .write(folder.resolve("c.jsonl"));
        Path noQueues = new ServiceTrace("d").write(folder.resolve("d.jsonl"));

        for (Outcome gate : List.of(
                Outcome.of("report", header, "--fail-on", "warning"),
                Outcome.of("report", failed, "--fail-on", "critical", "--json"),
                Outcome.of("report", healthy, header, "--fail-on", "warning"))) {
            assertThat(gate.err()).hasLineCount(1).containsPattern("[bc].jsonl recorded nothing");
            assertThat(gate.status()).isEqualTo(2);
        }
        assertThat(Outcome.of("report", header).status()).isZero();
        assertThat(Outcome.of("report", healthy, noQueues, "--fail-on", "warning")
                        .status())
                .isZero();
    }

    @Test
    void aSelectionWithNothingInItIsRefusedRatherThanCalledHealthy() throws IOException {
        Path trace = new ServiceTrace("a").slow("orders", 31).write(folder.resolve("a.jsonl"));

        Outcome.of("report", trace, "--queue", "odrers").isRefusal("no queue matches --queue odrers");
        Outcome.of("report", trace, "--from", "1m")
                .isRefusal("past the end of the trace, at 10.0s (2026-01-01T00:00:10Z)");
        Outcome.of("view", trace, "--queue", "odrers").isRefusal("no queue matches");
        Outcome.of("top", trace, "--queue", "odrers").isRefusal("no queue matches");
        Outcome.of("diff", trace, trace, "--queue", "odrers").isRefusal("no queue matches");
        Outcome.of("diff", trace, trace, "--from", "1m").isRefusal("no part of any of the traces");
    }

    @ParameterizedTest
    @CsvSource({"30,PT30S", "1.5s,PT1.5S", "250ms,PT0.25S", "2m30s,PT2M30S", "1h,PT1H", "40us,PT0.00004S", "0,PT0S"})
    void readsTimes(String text, Duration expected) {
        assertThat(new TimeConverter().convert(text)).isEqualTo(expected);
    }

    @Test
    void bashCompletesCommandsAndFormats() throws IOException, InterruptedException {
        assumeTrue(Files.isExecutable(Path.of("/bin/bash")), "needs bash");
        Path script = Files.writeString(
                folder.resolve("completion"), Outcome.of("completion").text());

        assertThat(complete(script, "qtrace att")).isEqualTo("attach");
        assertThat(complete(script, "qtrace export --format p")).isEqualTo("perfetto");
    }

    private static String complete(Path script, String line) throws IOException, InterruptedException {
        String ask =
                "source \"$0\"; COMP_LINE=$1; COMP_WORDS=($1); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _complete_qtrace; echo ${COMPREPLY[@]}";
        Process bash = new ProcessBuilder("/bin/bash", "-c", ask, script.toString(), line).start();
        String words = new String(bash.getInputStream().readAllBytes(), UTF_8).strip();
        bash.waitFor();
        return words;
    }
}
