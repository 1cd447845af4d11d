package dev.qtrace.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.Viewer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.parallel.Execution;

/** The dumps that real JVMs write. */
@EnabledOnOs(OS.LINUX)
@Execution(CONCURRENT)
class DumpReportIT {
    private static final String DEADLOCK = "left \"first\" and right-first wait for each other";
    private static final String STARVATION = "pool starvation on \"pool-1-thread\"";

    @OnEachJvm
    void eachDumpOfAJvmShowsItsDeadlockAndItsStarvedPool(Jvm jvm) throws IOException {
        Path folder = Launch.newDirectory("dump-report");
        try (Fork target = start(jvm)) {
            target.signal("QUIT").awaitStdout("Found 1 deadlock");

            assertThat(report(Files.writeString(folder.resolve("kill-3.log"), target.stdout())))
                    .startsWith("CRITICAL  deadlock")
                    .contains(DEADLOCK, "Deadlocked.lock(Deadlocked.java:", STARVATION, "Deadlocked.awaitInnerTask(")
                    .doesNotContain("cut off");
            assertThat(report(Files.writeString(folder.resolve("thread-info.txt"), target.stderr())))
                    .contains(DEADLOCK);

            for (String format : jvm.feature() >= 21 ? List.of("plain", "json") : List.<String>of()) {
                Path file = folder.resolve(format);
                Path jcmd = Jvm.current().home().resolve("bin/jcmd");
                Launch.command(jcmd, target.pid(), "Thread.dump_to_file", "-format=" + format, file)
                        .run()
                        .succeeded();

                assertThat(report(file))
                        .contains(STARVATION, jvm.feature() >= 25 ? DEADLOCK : "this kind of dump has no states");
            }
        }
    }

    @Test
    void jstackCanBePipedIn() {
        try (Fork target = start(Jvm.current())) {
            Path bin = Jvm.current().home().resolve("bin");
            String pipe = "\"$1/jstack\" -l $2 | \"$1/java\" -jar \"$3\" report --fail-on critical -";
            Fork report = Launch.command("sh", "-c", pipe, "sh", bin, target.pid(), Built.VIEWER)
                    .run();

            assertThat(report.stdout()).contains(DEADLOCK);
            assertThat(report.status()).isEqualTo(1);
        }
    }

    private static Fork start(Jvm jvm) {
        return Launch.program(jvm, "dev.qtrace.programs.commands.Deadlocked")
                .withoutAgent()
                .quickStart()
                .start()
                .awaitStdout("stuck");
    }

    private static String report(Path file) {
        return Viewer.run("report", file).stdout();
    }
}
