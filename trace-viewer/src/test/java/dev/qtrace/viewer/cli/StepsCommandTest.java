package dev.qtrace.viewer.cli;

import static dev.qtrace.viewer.model.steps.StepScript.A;
import static dev.qtrace.viewer.model.steps.StepScript.B;
import static dev.qtrace.viewer.model.steps.StepScript.C;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.model.steps.StepScript;
import dev.qtrace.viewer.render.terminal.Terminal;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StepsCommandTest {
    @TempDir
    Path directory;

    private final StepScript script = new StepScript("capacity=3");
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @Test
    void showsTheDepthTheOwnerTheLineAndTheWaitersAfterEachStep() {
        script.locks(A, "lock")
                .step(A, "await", "name=notFull reason=full depth=3")
                .locks(B, "lock");
        script.step(C, "lock", "name=lock");

        assertThat(steps(script.writeIn(directory))).isZero();
        assertThat(out.toString().lines().map(line -> line.strip().replaceAll(" {2,}", "  ")))
                .contains("SECONDS  THREAD  STEP  AFTER IT")
                .endsWith(
                        "0.006000  C  asks for the lock, which B holds  depth 3/3 | lock: B, line: C | awaiting notFull: A");
        assertThat(err.toString()).isEmpty();
    }

    @Test
    void shortensALongLine() {
        for (int thread = 1; thread <= 30; thread++) {
            script.step(thread, "park", "reason=empty");
        }

        steps(script.writeIn(directory));

        assertThat(out.toString()).contains("parked: A, B, C, D, #5, #6, #7, #8 and 22 more");
    }

    @Test
    void selectsAQueueByName() {
        script.record("queue", "id=2 class=com.acme.Other time=0 variable=replies");
        script.step(A, "call", "op=put").step(B, "call", "op=take queue=2");

        steps(script.writeIn(directory), "--queue", "replies");

        assertThat(out.toString()).contains("calls take").doesNotContain("calls put");
    }

    @Test
    void refusesASelectionThatMatchesNothing() {
        script.step(A, "call", "op=put");

        assertThat(steps(script.writeIn(directory), "--queue", "absent")).isEqualTo(2);
        assertThat(err.toString()).hasLineCount(1).contains("--queue");
    }

    @Test
    void saysHowToRecordStepsWhenATraceHasNone() throws IOException {
        Path trace = script.writeIn(directory);
        Files.writeString(trace, Files.readString(trace).replace("\"full\"", "\"waits\""));

        assertThat(steps(trace)).isEqualTo(2);
        assertThat(err.toString()).hasLineCount(1).contains("--agent detail=full");
    }

    @Test
    void namesFromTheTraceCannotDriveTheTerminal() {
        script.record("thread", "id=1 name=\033[2Jx").record("queue", "id=1 class=\033c time=0 variable=\033[H");
        script.locks(A, "\033[1m").step(A, "call", "op=a\nb");

        steps(script.writeIn(directory));

        assertThat(out.toString()).doesNotContain("\033").contains("\\u001b[2Jx", "calls a\\nb");
    }

    private int steps(Path trace, String... options) {
        String[] arguments = Stream.concat(Stream.of("steps", trace.toString()), Stream.of(options))
                .toArray(String[]::new);
        return Main.execute(Terminal.plain(new PrintWriter(out), new PrintWriter(err)), arguments);
    }
}
