package dev.qtrace.commands;

import static dev.qtrace.commands.Commands.qtrace;
import static dev.qtrace.commands.Commands.untracedEcho;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class AttachCommandIT {

    @OnEachJvm
    void ctrlCEndsTheTraceEarlyAndTheJvmGoesOn(Jvm jvm) {
        try (Fork target = untracedEcho(jvm).start().awaitStdout("ready");
                Fork attach = qtrace("attach", target.pid(), "--duration", "1h", "-o", "trace.jsonl")
                        .start()) {
            attach.awaitStderr("tracing process " + target.pid() + " for 1h");
            target.send("one").awaitStdout("echo one");

            attach.signal("INT").succeeded();

            assertThat(attach.stderr()).hasLineCount(1);
            assertThat(attach.stdout()).contains("No stall found", "Timeline: trace.html");
            assertThat(attach.trace().records("end").get(0).path("reason").asText())
                    .isEqualTo("stopped");
            assertThat(target.send("two").finish().succeeded().stdout())
                    .isEqualTo("ready [0]\necho one\necho two\ncleaned up\n");
        }
    }

    @Test
    void aJvmThatEndsMeanwhileIsReportedEvenToAFolderThatTheAgentCannotName() throws IOException {
        Path folder = Files.createDirectory(Launch.newDirectory("attach").resolve("a,b"));
        try (Fork target = untracedEcho(Jvm.current()).start().awaitStdout("ready");
                Fork attach = qtrace("attach", target.pid(), "--duration", "1h")
                        .in(folder)
                        .start()) {
            attach.awaitStderr("tracing");
            target.finish();

            assertThat(attach.succeeded().stdout()).contains("Timeline: qtrace-" + target.pid() + ".html");
            assertThat(Trace.read(folder.resolve("qtrace-" + target.pid() + ".jsonl"))
                            .has("end"))
                    .isTrue();
        }
    }

    @Test
    void topRestoresTheJvmWhenItQuitsAndLeavesNoFile() {
        Path folder = Launch.newDirectory("top");
        try (Fork target = untracedEcho(Jvm.current()).start().awaitStdout("ready");
                Fork top = qtrace("top", target.pid()).in(folder).start()) {
            top.awaitStdout("QUEUE");
            target.send("one");
            top.awaitStdout("0/4").signal("INT").succeeded();

            assertThat(folder).isEmptyDirectory();
            qtrace("attach", target.pid(), "--duration", "100ms").run().succeeded();
        }
    }

    @Test
    void aTraceThatIsUnderWayIsNamedAndLeftAlone() {
        try (Fork target = Launch.program(Jvm.current(), Commands.ECHO, 0)
                .quickStart()
                .start()
                .awaitStdout("ready")) {
            assertRefused(target.pid(), "already being traced; run qtrace report " + target.traceFile());

            assertThat(target.finish()
                            .trace()
                            .records("end")
                            .get(0)
                            .path("reason")
                            .asText())
                    .isEqualTo("exit");
        }
    }

    @Test
    void aWrongPidGetsOneLine() {
        assertRefused(Integer.MAX_VALUE, "no process has pid");
    }

    @Test
    void aProcessThatIsNoJvmIsNeverSignalled() {
        String script = "trap 'echo signalled' QUIT; echo ready; read -r line";
        try (Fork shell = Launch.command("sh", "-c", script).start().awaitStdout("ready")) {
            assertRefused(shell.pid(), "(sh) is not a JVM");

            assertThat(shell.send("bye").finish().succeeded().stdout()).isEqualTo("ready\n");
        }
    }

    @Test
    void aJvmWithAttachDisabledIsListedAndRefusedWithoutAThreadDump() {
        try (Fork target = untracedEcho(Jvm.current())
                .jvmOptions("-XX:+DisableAttachMechanism", "-XX:-UsePerfData")
                .start()
                .awaitStdout("ready")) {
            assertThat(qtrace("attach").run().succeeded().stdout())
                    .containsPattern("(?m)^" + target.pid() + " .* " + Commands.ECHO + "$");
            assertRefused(target.pid(), "has attach disabled (-XX:+DisableAttachMechanism); restart it");

            assertThat(target.finish().stdout()).isEqualTo("ready [0]\ncleaned up\n");
        }
    }

    @Test
    void aJvmThatRefusesAgentsGetsOneLine() {
        try (Fork target = untracedEcho(Jvm.current())
                .jvmOptions("-XX:-EnableDynamicAgentLoading")
                .start()
                .awaitStdout("ready")) {
            assertRefused(target.pid(), "refuses agents while it runs");
        }
    }

    private static void assertRefused(long pid, String cause) {
        Fork attach = qtrace("attach", pid).run();

        assertThat(attach.stderr()).hasLineCount(1).contains(cause);
        assertThat(attach.status()).isEqualTo(2);
    }
}
