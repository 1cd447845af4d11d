package dev.qtrace.commands;

import static dev.qtrace.commands.Commands.qtrace;
import static dev.qtrace.commands.Commands.untracedEcho;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Trace;
import dev.qtrace.kit.Viewer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.parallel.Execution;

@EnabledOnOs(OS.LINUX)
@Execution(CONCURRENT)
class DetachIT {

    @Test
    void aTraceOfAnyNameIsStoppedWithoutAnAttach() {
        try (Fork target = tracedEcho()
                .out("queues.log")
                .jvmOptions("-XX:+DisableAttachMechanism")
                .start()
                .awaitStdout("ready")) {
            assertThat(Viewer.run("detach", target.pid()).stderr())
                    .hasLineCount(1)
                    .contains("stopped the trace", target.traceFile().toString());

            assertStopped(target.trace());
            assertThat(target.directory()).isDirectoryNotContaining("glob:**/.qtrace-stop-*");
            assertThat(Viewer.run("detach", target.pid()).stderr()).contains("is not being traced");
            assertThat(target.send("one").finish().succeeded().stdout()).isEqualTo("ready [0]\necho one\ncleaned up\n");
        }
    }

    @Test
    void aJvmWithoutAnAgentIsLeftAlone() {
        try (Fork target =
                untracedEcho(Jvm.current()).jvmOptions("-verbose:class").start().awaitStdout("ready [0]")) {
            assertThat(Viewer.run("detach", target.pid()).stderr())
                    .hasLineCount(1)
                    .contains("is not being traced");

            assertThat(target.finish().stdout()).contains(Commands.ECHO).doesNotContain("dev.qtrace.agent.");
        }
    }

    @Test
    void aLinkInTheStopFilesPlaceIsNotFollowedAndALoadEndsTheTrace() throws IOException {
        try (Fork target = tracedEcho().start().awaitStdout("ready")) {
            String id = target.trace().records("header").get(0).path("traceId").asText();
            Path elsewhere = target.directory().resolve("elsewhere");
            Files.createSymbolicLink(target.traceFile().resolveSibling(".qtrace-stop-" + id), elsewhere);

            qtrace("detach", target.pid()).run().succeeded();

            assertStopped(target.trace());
            assertThat(elsewhere).doesNotExist();
        }
    }

    @Test
    void aTraceThatWasDeletedIsStoppedToo() throws IOException {
        try (Fork target = tracedEcho().start().awaitStdout("ready")) {
            Path otherName = Files.createLink(target.directory().resolve("kept.jsonl"), target.traceFile());
            Files.delete(target.traceFile());

            assertThat(qtrace("detach", target.pid()).run().succeeded().stderr())
                    .contains("found no trace file");

            assertStopped(Trace.read(otherName));
        }
    }

    private static Launch tracedEcho() {
        return Launch.program(Jvm.current(), Commands.ECHO, 0).quickStart();
    }

    private static void assertStopped(Trace trace) {
        assertThat(trace.records("end"))
                .extracting(end -> end.path("reason").asText())
                .containsExactly("stopped");
    }
}
