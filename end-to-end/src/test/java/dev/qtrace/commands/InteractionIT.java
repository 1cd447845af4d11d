package dev.qtrace.commands;

import static dev.qtrace.commands.Commands.qtrace;
import static dev.qtrace.commands.Commands.untracedEcho;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a person at a terminal meets: its width, Ctrl-Z, a second Ctrl-C, and an attach that ends by itself. */
@EnabledOnOs(OS.LINUX)
@Execution(CONCURRENT)
class InteractionIT {
    private static final String ENTER_SCREEN = "\033[?1049h";
    private static final String LEAVE_SCREEN = "\033[?1049l";

    @Test
    void anAttachWithoutADurationEndsOnceTheAnswerIsClear() {
        try (Fork target = Launch.sample(Jvm.current(), "slow-consumer", "--seconds", "600")
                .withoutAgent()
                .quickStart()
                .start()) {
            target.await("its consumer", () -> hasThread(target, "db-writer"));
            Fork attach =
                    qtrace("attach", target.pid(), "-o", "trace.jsonl").run().succeeded();

            assertThat(attach.stdout()).contains("Store.save");
            assertThat(attach.trace().records("end").get(0).path("reason").asText())
                    .isEqualTo("stopped");
        }
    }

    @Test
    void aSecondCtrlCSaysThatTheAgentMayStillBeOn() {
        try (Fork target = untracedEcho(Jvm.current()).start().awaitStdout("ready");
                Fork attach = qtrace("attach", target.pid(), "--duration", "1h", "-o", "trace.jsonl")
                        .start()) {
            attach.awaitStderr("tracing process");
            // A stopped JVM cannot turn its agent off. Signals that come together can count as one, so send until it
            // quits.
            target.signal("STOP");
            attach.await("it to give up", () -> {
                Launch.command("sh", "-c", "kill -INT " + attach.pid() + " && kill -INT " + attach.pid())
                        .run();
                return attach.stderr().contains("may still be on");
            });
            attach.status();

            assertThat(attach.stderr())
                    .containsPattern("may still be on in process " + target.pid() + ".* 1h .*trace.jsonl");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"false", "true"})
    void topGivesTheTerminalBackOnCtrlZAndTheReportFitsIt(String portable) {
        assumeTrue(
                Launch.command("sh", "-c", "command -v script && command -v bash")
                                .run()
                                .status()
                        == 0,
                "needs script and bash");
        try (Fork target = Launch.program(Jvm.current(), Commands.ECHO, 0)
                        .quickStart()
                        .start()
                        .send("one");
                Fork terminal = Launch.command("script", "-qfc", "bash --norc --noediting -i", "/dev/null")
                        .environment("TERM", "xterm")
                        .environment("HISTFILE", "/dev/null")
                        .environment(
                                "Q",
                                Commands.JAVA + " " + Commands.QUICK + " -Dqtrace.portable=" + portable + " -jar "
                                        + Built.VIEWER)
                        .environment("T", target.traceFile().toString())
                        .start()) {
            target.awaitTrace("its queue", trace -> trace.has("interval"));
            terminal.send("stty cols 50 rows 20; $Q top \"$T\"").awaitStdout("q quits");
            terminal.send("\032").awaitStdout("Stopped");
            assertThat(terminal.stdout()).containsSubsequence(ENTER_SCREEN, LEAVE_SCREEN, "Stopped");

            terminal.send("fg");
            terminal.await("the table again", () -> terminal.stdout().matches("(?s).*Stopped.*q quits.*"));
            terminal.send("q");
            terminal.await("the last table", () -> terminal.stdout().matches("(?s).*Stopped.*1049l.*QUEUE.*"));
            terminal.send("stty -a; echo from$((1)); $Q report \"$T\" 2>/dev/null; echo to$((1))")
                    .awaitStdout("to1");

            String shown = terminal.stdout().replaceAll("\033\\[[\\d;]*m", "");
            assertThat(shown).containsPattern("\\sicanon\\s").containsPattern("\\secho\\s+echoe");
            assertThat(shown.substring(shown.indexOf("from1"))
                            .replaceFirst("(?s)to1.*", "")
                            .lines())
                    .anyMatch(line -> line.contains("QUEUE"))
                    .allMatch(line -> line.length() <= 50);
        }
    }

    private static boolean hasThread(Fork jvm, String name) {
        return Launch.command("sh", "-c", "grep -qx " + name + " /proc/" + jvm.pid() + "/task/*/comm")
                        .run()
                        .status()
                == 0;
    }
}
