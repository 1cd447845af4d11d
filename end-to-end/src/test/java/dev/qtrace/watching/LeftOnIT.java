package dev.qtrace.watching;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@EnabledOnOs(OS.LINUX)
class LeftOnIT {

    @Test
    @Execution(ExecutionMode.CONCURRENT)
    void watchPutsTheAgentIntoAJvmAndTakesItOutAgain() {
        try (Fork service = service().withoutAgent().start().awaitStdout("ready");
                Watch watch = Watch.of(service.pid())) {
            String depth = "qtrace_queue_depth{pid=\"" + service.pid() + "\"";
            watch.fork().await("the queue's depth", () -> watch.metrics().contains(depth));
            Path trace = Path.of(watch.fork().stderr().replaceFirst("(?s).*following (\\S+) .*", "$1"));
            assertThat(trace).exists();

            watch.fork().signal("TERM").succeeded();

            assertThat(trace).doesNotExist();
            assertThat(Path.of("/proc/" + service.pid() + "/fd").toFile().listFiles())
                    .noneMatch(descriptor -> targetOf(descriptor.toPath()).contains(".jsonl"));
            service.finish().succeeded();
        }
    }

    @Test
    @Execution(ExecutionMode.CONCURRENT)
    void maxOldSizeDeletesTheTraceOfAnEarlierRunButNotOfALiveOne() {
        Path folder = Launch.newDirectory("restarts");
        try (Fork live = service().in(folder).out("app-%p.jsonl").start()) {
            long earlier =
                    service().in(folder).out("app-%p.jsonl").run().succeeded().pid();
            live.awaitStdout("ready");
            assertThat(folder.resolve("app-" + earlier + ".jsonl")).exists();

            Fork latest = service()
                    .in(folder)
                    .out("app-%p.jsonl")
                    .agent("maxOldSize=0")
                    .run();

            assertThat(folder.toFile().list())
                    .containsExactlyInAnyOrder("app-" + live.pid() + ".jsonl", "app-" + latest.pid() + ".jsonl");
        }
    }

    @Test
    @Execution(ExecutionMode.CONCURRENT)
    void aRuntimeWithoutTheHttpServerGetsOneLine() {
        Fork watch = Launch.java(
                        Jvm.current(),
                        "--limit-modules",
                        "java.se,jdk.attach,jdk.unsupported",
                        "-jar",
                        Built.VIEWER,
                        "watch",
                        ".")
                .quickStart()
                .run();

        assertThat(watch.stderr()).hasLineCount(1).contains("lacks the module jdk.httpserver");
        assertThat(watch.status()).isEqualTo(2);
    }

    /** Only a watcher that sees the JVM's process can tell a pause from its end. */
    @Test
    void theDocumentedSidecarSeesTheProcessesOfItsPod() {
        assertThat(Built.ROOT.resolve("docs/production.md")).content().contains("\n  shareProcessNamespace: true\n");
    }

    private static Launch service() {
        return Launch.program(Jvm.current(), Watch.PROGRAM).quickStart();
    }

    private static String targetOf(Path descriptor) {
        try {
            return Files.readSymbolicLink(descriptor).toString();
        } catch (IOException closed) {
            return "";
        }
    }
}
