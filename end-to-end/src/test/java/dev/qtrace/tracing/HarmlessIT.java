package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.PerJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.parallel.Execution;

/** What an application and its operator must not notice, or find in the trace. */
class HarmlessIT {
    private static final String SECRET = "hunter2";

    private static final PerJvm<Fork> SECRETS =
            new PerJvm<>(jvm -> Launch.program(jvm, Programs.PACKAGE + "Secrets", SECRET + "-argument")
                    .agent("quiet=true,detail=full")
                    .jvmOptions("-Dpassword=" + SECRET + "-property")
                    .environment("PASSWORD", SECRET + "-environment")
                    .run()
                    .succeeded());

    @OnEachJvm
    void withQuietNeitherTheAgentNorTheJvmPrintsAnything(Jvm jvm) {
        assertThat(SECRETS.on(jvm).stdout().lines()).containsExactly("done=true");
        assertThat(SECRETS.on(jvm).stderr()).isEmpty();
    }

    @OnEachJvm
    void theTraceHoldsNoElementArgumentPropertyEnvironmentOrPath(Jvm jvm) throws IOException {
        Fork fork = SECRETS.on(jvm);

        assertThat(fork.trace().records("step")).isNotEmpty();
        assertThat(Files.readString(fork.traceFile())).doesNotContain(SECRET, Built.ROOT.toString());
    }

    @OnEachJvm
    void onlyItsOwnerCanReadTheTrace(Jvm jvm) throws IOException {
        assertOwnerOnly(SECRETS.on(jvm).traceFile());
    }

    @OnEachJvm
    @Execution(CONCURRENT)
    void fairnessInterruptsSerialFormAndClassPathAreAsWithoutTheAgent(Jvm jvm) {
        Map<String, String> untraced =
                Programs.printed(behaviour(jvm).withoutAgent().run().succeeded());
        assertThat(untraced)
                .containsEntry("fairArray.order", "[1, 2, 3, 4, 5]")
                .containsEntry("fairHandoff.order", "[1, 2, 3, 4, 5]")
                .containsEntry("barged", "0")
                .containsEntry("logManager", "OwnLogManager")
                .containsEntry("ArrayBlockingQueue.interruptedTake", "InterruptedException, flag false");

        for (String detail : new String[] {"waits", "full"}) {
            Fork fork = behaviour(jvm).agent("detail=" + detail).run().succeeded();

            assertThat(fork.trace().records("wait")).isNotEmpty();
            assertThat(Programs.printed(fork)).containsExactlyInAnyOrderEntriesOf(untraced);
        }
    }

    private static Launch behaviour(Jvm jvm) {
        return Programs.launch(
                jvm, "Behaviour", "org.objectweb.asm.ClassReader", "com.fasterxml.jackson.core.JsonFactory");
    }

    static void assertOwnerOnly(Path file) throws IOException {
        assumeThat(file.getFileSystem().supportedFileAttributeViews()).contains("posix");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
    }
}
