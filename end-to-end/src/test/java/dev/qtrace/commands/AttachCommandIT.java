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
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.TestAgent;
import dev.qtrace.kit.Trace;
import dev.qtrace.kit.Viewer;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;

@EnabledOnOs(OS.LINUX)
@Execution(CONCURRENT)
class AttachCommandIT {

    @OnOldestAndNewestJvm
    void ctrlCEndsTheTraceEarlyAndTheJvmGoesOn(Jvm jvm) {
        try (Fork target = untracedEcho(jvm).start().awaitStdout("ready");
                Fork attach = qtrace(
                                "attach", target.pid(), "--duration", "1h", "-o", "trace.jsonl", "--agent", "probes=on")
                        .start()) {
            attach.awaitStderr("tracing process " + target.pid() + " for 1h");
            target.send("one").awaitStdout("echo one");

            attach.signal("INT").succeeded();

            assertThat(attach.stderr()).hasLineCount(1);
            assertThat(attach.stdout()).containsPattern(Commands.NO_FINDING).contains("Timeline: trace.html");
            assertThat(attach.trace().records("end").get(0).path("reason").asText())
                    .isEqualTo("stopped");
            assertThat(target.send("two").finish().succeeded().stdout())
                    .isEqualTo("ready [0]\necho one\necho two\ncleaned up\n");
        }
    }

    @Test
    void aJvmThatEndsMeanwhileIsReportedEvenToAFolderThatTheAgentCannotName() throws IOException {
        Path folder = Files.createDirectory(Launch.newDirectory("attach").resolve("a,b"));
        try (Fork target = untracedEcho(Jvm.current())
                        .jvmOptions(TestAgent.LINGER)
                        .start()
                        .awaitStdout("ready");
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
    void topEndsItsTraceWhenItQuitsAndLeavesNoFile() {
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
    void anAgentOfAnotherVersionIsNamedAndOursIsNot() throws IOException {
        Path other = Files.copy(Built.VIEWER, Launch.newDirectory("other").resolve("renamed"));
        try (FileSystem jar = FileSystems.newFileSystem(other)) {
            Files.writeString(jar.getPath("qtrace-private/addition"), "of another version");
        }
        try (Fork ours = echoWithEndedTrace(Built.VIEWER);
                Fork theirs = echoWithEndedTrace(other)) {
            Files.delete(other);

            assertThat(qtrace("attach", theirs.pid(), "--duration", "100ms")
                            .run()
                            .succeeded()
                            .stderr())
                    .containsOnlyOnce("already holds the agent of another version");
            assertThat(qtrace("attach", ours.pid(), "--duration", "100ms")
                            .run()
                            .succeeded()
                            .stderr())
                    .doesNotContain("another version");
        }
    }

    private static Fork echoWithEndedTrace(Path agent) {
        Fork fork = untracedEcho(Jvm.current())
                .jvmOptions("-javaagent:" + agent)
                .start()
                .awaitStdout("ready");
        Viewer.run("detach", fork.pid());
        return fork;
    }

    @Test
    @EnabledIfSystemProperty(named = "user.name", matches = "root", disabledReason = "only root can act as two users")
    void anotherUsersOrGroupsJvmIsRefusedExceptToRoot(@TempDir Path shared) throws IOException {
        Files.setPosixFilePermissions(shared, PosixFilePermissions.fromString("rwxr-xr-x"));
        Path viewer = readableCopy(Built.VIEWER, shared);
        Path echo = readableCopy(
                Built.ROOT.resolve("end-to-end/src/programs/java/" + Commands.ECHO.replace('.', '/') + ".java"),
                shared);
        assumeTrue(javaAsNobody(shared, "-version").run().status() == 0, "needs setpriv, and a JDK that all can read");

        try (Fork roots = untracedEcho(Jvm.current()).start().awaitStdout("ready")) {
            assertThat(javaAsNobody(shared, "-jar", viewer, "attach", roots.pid())
                            .run()
                            .stderr())
                    .hasLineCount(1)
                    .contains("belongs to user root", "sudo -u root qtrace attach " + roots.pid());
        }
        try (Fork nobodys = javaAsNobody(shared, echo, 0).start().awaitStdout("ready")) {
            Fork attach = qtrace("attach", nobodys.pid(), "--duration", "100ms", "-o", "trace.jsonl")
                    .run()
                    .succeeded();

            assertThat(attach.trace().has("end")).isTrue();
            assertThat(Files.getOwner(attach.traceFile()).getName()).isEqualTo("root");
            Commands.assertRefused(
                    javaAs(65533, shared, "-jar", viewer, "attach", nobodys.pid()),
                    "runs with another group",
                    "sudo -u nobody -g '#65534' qtrace attach " + nobodys.pid());
        }
    }

    private static Path readableCopy(Path file, Path folder) throws IOException {
        return Files.setPosixFilePermissions(
                Files.copy(file, folder.resolve(file.getFileName())), PosixFilePermissions.fromString("rw-r--r--"));
    }

    private static Launch javaAsNobody(Path folder, Object... arguments) {
        return javaAs(65534, folder, arguments);
    }

    private static Launch javaAs(int group, Path folder, Object... arguments) {
        Stream<Object> java = Stream.of(
                "env", "setpriv", "--reuid=65534", "--regid=" + group, "--clear-groups", Commands.JAVA, Commands.QUICK);
        return Launch.command(Stream.concat(java, Stream.of(arguments)).toArray())
                .in(folder);
    }

    private static void assertRefused(long pid, String cause) {
        Commands.assertRefused(qtrace("attach", pid), cause);
    }

    @Test
    void aHungProgramIsDiagnosedWithNoClassChangedThoughAnotherThreadMoves() {
        try (Fork target = spiedOn("Hung").start().awaitStdout("hung=true")) {
            Fork attach = qtrace("attach", target.pid()).run().succeeded();

            assertThat(attach.stderr()).hasLineCount(1).contains("with no class changed");
            assertThat(attach.stdout())
                    .containsPattern("^(CRITICAL|WARNING)")
                    .contains("order-reader -> Hung.orders -> order-writer -> Hung.database");
            assertThat(target.finish().succeeded().stdout()).doesNotContain("retransformed");
        }
    }

    @Test
    void whereTheLookFindsNothingTheAttachGoesOnWithProbes() {
        try (Fork target = spiedOn("Busy").start().awaitStdout("ready=true");
                Fork attach =
                        qtrace("attach", target.pid(), "-o", "trace.jsonl").start()) {
            attach.awaitStderr("tracing process")
                    .awaitTrace(
                            "counts",
                            trace -> trace.records("interval").stream().anyMatch(interval -> interval.has("dequeued")));

            assertThat(attach.signal("INT").succeeded().stdout()).doesNotContain("no class was changed");
            assertThat(target.stdout()).contains("retransformed java.util.concurrent.ArrayBlockingQueue");
        }
    }

    private static Launch spiedOn(String program) {
        String programs = "dev.qtrace.programs.tracing.";
        return Launch.program(Jvm.current(), programs + program)
                .withoutAgent()
                .quickStart()
                .jvmOptions("-javaagent:" + TestAgent.jar(Built.PROGRAMS, programs + "ClassSpy"));
    }
}
