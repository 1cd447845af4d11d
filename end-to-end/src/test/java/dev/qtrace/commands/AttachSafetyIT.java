package dev.qtrace.commands;

import static dev.qtrace.commands.Commands.assertRefused;
import static dev.qtrace.commands.Commands.qtrace;
import static dev.qtrace.commands.Commands.untracedEcho;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnEachJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An attach signals only a JVM that is known to accept it, and reaches only the JVM that was asked for. */
@EnabledOnOs(OS.LINUX)
@Execution(CONCURRENT)
class AttachSafetyIT {
    private static final String NO_DATA = "-XX:+PerfDisableSharedMem";
    private static final String UNDISTURBED = "ready [0]\ncleaned up\n";

    @Test
    void theSocketOfAnEarlierProcessWithThatPidDoesNotHideTheCause() throws IOException {
        try (Fork target = untracedEcho(Jvm.current())
                .jvmOptions("-XX:+DisableAttachMechanism")
                .start()
                .awaitStdout("ready")) {
            Path leftOver = Path.of("/tmp", ".java_pid" + target.pid());
            if (!Files.exists(leftOver)) {
                Files.createFile(leftOver);
            }
            try {
                assertRefused(qtrace("attach", target.pid()), "has attach disabled");
            } finally {
                Files.delete(leftOver);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"@", "-XX:VMOptionsFile=", "-XX:Flags="})
    void attachDisabledInAFileIsRefusedAlsoOnceTheFileIsGone(String prefix) throws IOException {
        Path folder = Launch.newDirectory("flags");
        Path flags = Files.writeString(
                folder.resolve("flags"), (prefix.contains("Flags") ? "" : "-XX:") + "+DisableAttachMechanism\n");
        try (Fork target = untracedEcho(Jvm.current())
                .jvmOptions(NO_DATA, prefix + "flags")
                .in(folder)
                .start()
                .awaitStdout("ready")) {
            assertRefused(qtrace("attach", target.pid()), "has attach disabled");
            Files.delete(flags);
            assertRefused(qtrace("attach", target.pid()), "got no signal: its flags in flags cannot be read");

            assertThat(target.finish().stdout()).isEqualTo(UNDISTURBED);
        }
    }

    @Test
    void harmlessFlagsInAFileAndTheProgramsOwnArgumentsAreNoObstacle() throws IOException {
        Path folder = Launch.newDirectory("flags");
        Files.writeString(folder.resolve("flags"), "# -XX:+DisableAttachMechanism\n\"" + NO_DATA + "\"\n");
        try (Fork target = Launch.program(Jvm.current(), Commands.ECHO, 0, "@missing", "-XX:+DisableAttachMechanism")
                .withoutAgent()
                .quickStart()
                .jvmOptions("@flags")
                .in(folder)
                .start()
                .awaitStdout("ready")) {
            qtrace("attach", target.pid(), "--duration", "100ms").run().succeeded();
        }
    }

    @Test
    void aJvmInAnotherPidNamespaceIsFoundAndNotTakenForItsNamesake() {
        assumeTrue(Launch.command("unshare", "-pf", "true").run().status() == 0, "needs to make a pid namespace");
        // The pid of a process that has just ended is nobody's here, and has no socket in the shared /tmp.
        long inside = Launch.command("true").run().pid();
        try (Fork first = inNamespace(inside);
                Fork second = inNamespace(inside)) {
            assumeTrue(first.stdout().contains("ready") && second.stdout().contains("ready"), "needs to choose a pid");
            assertRefused(qtrace("attach", inside), "in another pid namespace", Long.toString(jvmOf(first)));
            qtrace("attach", jvmOf(first), "--duration", "100ms").run().succeeded();
            assertRefused(qtrace("attach", jvmOf(second)), "is another JVM's");
            first.finish();
        }
    }

    /** It is qtrace that runs on each JVM here. The target's working folder takes no file, not even from root. */
    @OnEachJvm(from = 17)
    void aJvmWithAPrivateTmpIsTracedWithoutAThreadDumpOrALeftover(Jvm jvm) throws IOException {
        assumeTrue(jvm.hasModule("jdk.attach"), "qtrace needs a JDK");
        assumeTrue(Launch.command("unshare", "-m", "true").run().status() == 0, "needs to make a mount namespace");
        // The class path is opened first, in case the mount hides it.
        String script = "exec 3<\"$1\" && shift && mount -t tmpfs none /tmp && cp -r /proc/self/fd/3/. /tmp/programs"
                + " && cd /proc && exec \"$@\"";
        List<Object> words = new ArrayList<>(List.of("unshare", "-m", "sh", "-c", script, "sh", Built.PROGRAMS));
        words.addAll(List.of(Commands.JAVA, Commands.QUICK, "-cp", "/tmp/programs", Commands.ECHO, 0));
        try (Fork target = Launch.command(words.toArray()).start().awaitStdout("ready")) {
            Path link = Path.of("/tmp", ".java_pid" + target.pid());
            Path theirTmp = Path.of("/proc/" + target.pid() + "/root/tmp");
            Files.deleteIfExists(link);
            if (jvm.feature() < 25) {
                // As a qtrace that was killed leaves it.
                Files.createSymbolicLink(link, theirTmp.resolve(link.getFileName()));
            }

            Fork attach = Launch.java(
                            jvm,
                            "-jar",
                            Built.VIEWER,
                            "attach",
                            target.pid(),
                            "--duration",
                            "100ms",
                            "-o",
                            "trace.jsonl")
                    .quickStart()
                    .run()
                    .succeeded();

            assertThat(attach.trace().has("end")).isTrue();
            assertThat(Files.exists(link, NOFOLLOW_LINKS)).isFalse();
            assertThat(theirTmp).isDirectoryNotContaining("glob:**/.attach_pid*");
            assertThat(target.finish().stdout()).isEqualTo(UNDISTURBED);
        }
    }

    @Test
    void aJvmThatMapsOpenJ9sLibraryGetsNoSignal() throws IOException {
        Path library = Files.copy(
                Jvm.current().home().resolve("lib/libsyslookup.so"),
                Launch.newDirectory("openj9").resolve("libj9vm29.so"));
        try (Fork target = untracedEcho(Jvm.current())
                .environment("LD_PRELOAD", library.toString())
                .start()
                .awaitStdout("ready")) {
            assertRefused(qtrace("attach", target.pid()), "is an OpenJ9 JVM");

            assertThat(Path.of("/tmp", ".java_pid" + target.pid())).doesNotExist();
            assertThat(target.finish().stdout()).isEqualTo(UNDISTURBED);
        }
    }

    @Test
    void withoutLinuxsHelpAJvmIsListedAndTracedAndNoOtherProcessIsSignalled() {
        try (Fork target = untracedEcho(Jvm.current()).start().awaitStdout("ready");
                Fork silent = untracedEcho(Jvm.current())
                        .jvmOptions(NO_DATA, "-XX:+DisableAttachMechanism")
                        .start()
                        .awaitStdout("ready");
                Fork other = Launch.command("cat").start()) {
            assertThat(portable("attach").run().succeeded().stdout())
                    .containsPattern("(?m)^" + target.pid() + " .* " + Commands.ECHO + "$");
            assertThat(portable("attach", target.pid(), "--duration", "100ms")
                            .run()
                            .succeeded()
                            .stdout())
                    .contains("Timeline: qtrace-" + target.pid() + ".html")
                    .doesNotContain("\033");
            assertRefused(portable("attach", silent.pid()), "got no signal");
            assertRefused(portable("attach", other.pid()), "is not a JVM");

            assertThat(silent.finish().stdout()).isEqualTo(UNDISTURBED);
            other.finish().succeeded();
        }
    }

    private static Fork inNamespace(long pid) {
        String script = "echo " + (pid - 1) + " > /proc/sys/kernel/ns_last_pid && \"$@\"; echo over; read -r line";
        List<Object> words = new ArrayList<>(List.of("unshare", "-pf", "--kill-child", "sh", "-c", script, "sh"));
        words.addAll(List.of(Commands.JAVA, Commands.QUICK, NO_DATA, "-cp", Built.PROGRAMS, Commands.ECHO, 0));
        Fork fork = Launch.command(words.toArray()).start();
        fork.await("its JVM", () -> !fork.stdout().isEmpty());
        return fork;
    }

    private static long jvmOf(Fork namespace) {
        return ProcessHandle.of(namespace.pid())
                .orElseThrow()
                .descendants()
                .filter(process -> process.info().command().orElse("").endsWith("/java"))
                .findFirst()
                .orElseThrow()
                .pid();
    }

    private static Launch portable(Object... arguments) {
        return Launch.viewer(arguments).jvmOptions("-Dqtrace.portable=true");
    }
}
