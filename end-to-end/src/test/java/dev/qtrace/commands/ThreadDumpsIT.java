package dev.qtrace.commands;

import static dev.qtrace.commands.Commands.qtrace;
import static dev.qtrace.commands.Commands.untracedEcho;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.Trace;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.parallel.Execution;

/** Where the agent cannot or should not be loaded, an attach takes thread dumps. */
@EnabledOnOs(OS.LINUX)
@Execution(CONCURRENT)
class ThreadDumpsIT {
    private static final String AGENT_CLASS = "dev.qtrace.agent.";

    @OnOldestAndNewestJvm
    void aFullHeapGetsNoAgentUntilWhatFillsItIsGarbage(Jvm jvm) throws IOException {
        Path out = Launch.newDirectory("dumps").resolve("out.jsonl");
        try (Fork target = Launch.program(jvm, "dev.qtrace.programs.commands.Crowded")
                .withoutAgent()
                .jvmOptions("-XX:TieredStopAtLevel=1", "-XX:+UseG1GC", "-Xmx64m", "-XX:+ExitOnOutOfMemoryError")
                .jvmOptions("-verbose:class")
                .start()
                .awaitStdout("full\n")) {
            Fork attach = qtrace("attach", target.pid(), "-o", out).run().succeeded();

            assertThat(attach.stderr()).hasLineCount(1).contains("only thread dumps", "MB free in its heap of 64 MB");
            assertThat(attach.stdout())
                    .startsWith("CRITICAL  deadlock")
                    .contains("left-first and right-first wait for each other", "in 3 of 3 snapshots")
                    .contains("producer-\\u001b[2J", "producer-1")
                    .contains("ArrayBlockingQueue.put(", "Crowded.produce(Crowded.java:", "Thread dumps: " + out)
                    .containsPattern("(?m)^G1 .*full collection.*?  +[1-9]")
                    .doesNotContain("\033", "Reference.java");
            assertThat(Files.readString(out).split("Full thread dump", -1)).hasSize(4);
            assertThat(Files.getPosixFilePermissions(out)).isEqualTo(PosixFilePermissions.fromString("rw-------"));
            assertThat(target.stdout()).contains("commands.Crowded").doesNotContain(AGENT_CLASS, "sun.instrument.");

            target.send("").awaitStdout("littering");
            qtrace("attach", target.pid(), "--duration", "100ms", "--agent", "survey=off", "-o", out)
                    .run()
                    .succeeded();

            assertThat(Trace.read(out).has("end")).isTrue();
            assertThat(target.finish().succeeded().stdout()).contains(AGENT_CLASS);
        }
    }

    @Test
    void aJvmThatRefusesAgentsGetsDumpsFromAttachAndOneLineFromTopAndWatch() throws IOException {
        Path folder = Launch.newDirectory("dumps");
        try (Fork target = untracedEcho(Jvm.current())
                .jvmOptions("-XX:-EnableDynamicAgentLoading", "-XX:-UsePerfData")
                .start()
                .awaitStdout("ready")) {
            Fork attach = qtrace("attach", target.pid(), "-o", "%p.gz")
                    .in(folder)
                    .run()
                    .succeeded();

            assertThat(attach.stderr()).hasLineCount(1).contains("refuses agents while it runs");
            assertThat(attach.stdout()).contains("Echo.main(", "counts and times are unknown");
            try (InputStream text = new GZIPInputStream(Files.newInputStream(folder.resolve(target.pid() + ".gz")))) {
                assertThat(new String(text.readAllBytes(), UTF_8)).contains("Echo.main(");
            }
            Commands.assertRefused(qtrace("top", target.pid()), "refuses agents while it runs");
            Commands.assertRefused(
                    qtrace("watch", target.pid(), "--listen", "127.0.0.1:0"), "refuses agents while it runs");
        }
    }
}
