package dev.qtrace.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OutputFaultsIT {
    @ParameterizedTest
    @ValueSource(strings = {"absent/trace.jsonl", "folder", "orders.csv"})
    void anOutputThatCannotBeWrittenLeavesTheApplicationUntracedAndItsFilesAlone(String out) throws IOException {
        Path directory = Launch.newDirectory("unwritable");
        Files.createDirectory(directory.resolve("folder"));
        Path orders = Files.writeString(directory.resolve("orders.csv"), "1,pending\n");

        Outcome outcome = Outcome.ofRightResult(
                Outcome.launch("Service").in(directory).out(out).run());

        assertThat(outcome.onlyMessage()).contains("cannot write", out, "the application runs untraced");
        assertThat(orders).hasContent("1,pending");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aDiskThatFillsMidwayStopsTheTraceAndLeavesItReadable() {
        // A limit on the size of files makes a write fail part of the way through, as a full disk does.
        // In blocks of 512 bytes, more than the burst of single waits that can come before the first totals.
        Launch limited = Launch.command(
                "sh",
                "-c",
                "ulimit -f 768 && exec \"$@\"",
                "sh",
                Jvm.current().java(),
                "-XX:-UsePerfData",
                "-javaagent:" + Built.AGENT + "=out=trace.jsonl,quiet=true",
                "-cp",
                Built.PROGRAMS_11,
                Outcome.PROGRAMS + "Service");
        try (Fork fork = limited.start()) {
            Outcome outcome = Outcome.ofRightResult(fork.awaitStderr("qtrace:"));

            assertThat(outcome.onlyMessage()).contains("tracing stopped", "cannot write", "trace.jsonl");
            assertThat(fork.report().complete()).isFalse();
            assertThat(fork.report()
                            .queueCreatedAt("Traffic.lockedQueue")
                            .path("enqueued")
                            .asLong())
                    .isBetween(1L, outcome.moved());
        }
    }

    @Test
    void aDirectoryThatGoesAwayStopsTheTraceAtTheNextSegment() throws IOException {
        Path directory = Launch.newDirectory("unmounted");
        Path traces = Files.createDirectory(directory.resolve("traces"));
        Launch launch = Outcome.launch("Service").agent("quiet=true,maxSize=256k");
        try (Fork fork = launch.in(directory).out("traces/trace.jsonl").start()) {
            fork.awaitStdout("running");
            Files.move(traces, directory.resolve("moved"));

            assertThat(Outcome.ofRightResult(fork.awaitStderr("qtrace:")).onlyMessage())
                    .contains("tracing stopped", "cannot write");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"trace.jsonl", "second.jsonl"})
    void anAgentThatIsGivenTwiceTracesOnce(String secondOut) {
        Fork fork = Outcome.launch("Service")
                .jvmOptions("-javaagent:" + Built.AGENT + "=out=trace.jsonl,quiet=true")
                .withoutAgent()
                .jvmOptions("-javaagent:" + Built.AGENT + "=out=" + secondOut)
                .run();

        Outcome outcome = Outcome.ofRightResult(fork);

        assertThat(outcome.onlyMessage()).contains("given twice");
        outcome.assertTrafficCounted();
        assertThat(fork.directory().resolve("second.jsonl")).doesNotExist();
    }
}
