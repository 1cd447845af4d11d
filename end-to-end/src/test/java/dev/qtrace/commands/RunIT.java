package dev.qtrace.commands;

import static dev.qtrace.commands.Commands.echo;
import static dev.qtrace.commands.Commands.qtrace;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@DisabledOnOs(OS.WINDOWS)
@Execution(CONCURRENT)
class RunIT {

    @Test
    void passesArgumentsStdinStdoutAndTheStatusThroughAndThenReports() {
        try (Fork run =
                qtrace("run", echo(7), "--help", "-o", "@two words", "", "--").start()) {
            run.send("one").awaitStdout("echo one").send("two").finish();

            assertThat(run.status()).isEqualTo(7);
            assertThat(run.stdout())
                    .startsWith("ready [7, --help, -o, @two words, , --]\necho one\necho two\ncleaned up\n")
                    .containsPattern("(?s)" + Commands.NO_FINDING + ".*echoes.*Timeline: qtrace-");
            assertThat(run.stderr()).doesNotContain("JAVA_TOOL_OPTIONS");
            assertThat(run.directory())
                    .isDirectoryContaining("regex:.*/qtrace-\\d+\\.jsonl")
                    .isDirectoryContaining("regex:.*/qtrace-\\d+\\.html");
        }
    }

    @ParameterizedTest
    @CsvSource({"INT,130", "TERM,143"})
    void aSignalEndsTheCommandInItsOwnWayAndTheReportFollows(String signal, int status) {
        try (Fork run = qtrace("run", "-o", "trace.jsonl", "--", echo(0)).start()) {
            run.send("one").awaitStdout("echo one").signal(signal);

            assertThat(run.status()).isEqualTo(status);
            assertThat(run.stdout()).containsSubsequence("cleaned up", "echoes", "Timeline: trace.html");
            assertThat(run.trace().has("end")).isTrue();
        }
    }

    @Test
    void eachJvmOfAScriptGetsATraceWhereverItRunsAndEarlierTracesAreLeftOut() throws IOException {
        Path folder = Files.createDirectory(Launch.newDirectory("script").resolve("it's a \"folder\""));
        Files.writeString(folder.resolve("x-1.jsonl"), "{\"type\":\"header\",\"format\":1,\"traceId\":\"earlier\"}\n");
        String script = "cd /; echo a | \"$@\"; echo b | \"$@\"; exit 3";

        Fork run = qtrace("run", "-o", "x.jsonl", "--", "sh", "-c", script, "sh", echo(0))
                .environment("JAVA_TOOL_OPTIONS", "-Dmine=kept")
                .in(folder)
                .run();

        assertThat(run.status()).isEqualTo(3);
        assertThat(run.stderr()).contains("-Dmine=kept \"-javaagent:");
        assertThat(run.stdout())
                .containsPattern(Commands.NO_FINDING + " in 2 JVMs")
                .containsPattern("echoes +Echo.java:\\d+ +2 ")
                .containsPattern("Timeline: x-\\d+.html");
    }

    @Test
    void aScriptsOnlyJvmLeavesItsTraceUnderTheNameThatWasAskedFor() {
        Fork run = qtrace("run", "-o", "new/x.jsonl.gz", "--agent", "detail=full", "--", "env", echo(0))
                .run()
                .succeeded();

        assertThat(run.directory().resolve("new").toFile().list()).containsExactlyInAnyOrder("x.jsonl.gz", "x.html");
        assertThat(Trace.read(run.directory().resolve("new/x.jsonl.gz"))
                        .records("header")
                        .get(0)
                        .path("detail")
                        .asText())
                .isEqualTo("full");
    }

    @Test
    void aCommandWithoutAJvmKeepsItsStatus() {
        Fork run = qtrace("run", "--", "sh", "-c", "exit 5").run();

        assertThat(run.status()).isEqualTo(5);
        assertThat(run.stderr()).hasLineCount(1).contains("no trace was written");
    }

    @Test
    void aFileThatIsNoTraceIsNotOverwritten() throws IOException {
        Path notes = Files.writeString(Launch.newDirectory("notes").resolve("notes.txt"), "mine");

        Fork run = qtrace("run", "-o", notes, "--", "env", echo(0)).run();

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.stderr()).hasLineCount(1).contains("it is not a trace");
        assertThat(notes).hasContent("mine");
    }

    @Test
    void aCommandThatCannotStartGetsOneLine() {
        Fork run = qtrace("run", "--", "./no-such-program").run();

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.stderr()).hasLineCount(1).startsWith("qtrace: cannot run ./no-such-program: ");
    }
}
