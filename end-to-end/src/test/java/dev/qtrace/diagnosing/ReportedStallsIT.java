package dev.qtrace.diagnosing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.Report;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.parallel.Execution;

/** Hangs outside queues, each with one finding, whether the agent was there from the start or came after. */
@Execution(CONCURRENT)
class ReportedStallsIT {
    private static final String PROGRAM = "dev.qtrace.programs.diagnosing.ReportedStalls";
    private static final List<String> EITHER_WAY = List.of(
            "deadlock .listDevices",
            "deadlock $Bus.register",
            "deadlock $Columns.<clinit>",
            "lost-signal $Catalog.update",
            "lock-contention $Tiles.render");

    @OnOldestAndNewestJvm
    void namesEachFromTheStart(Jvm jvm) {
        try (Fork fork =
                Launch.program(jvm, PROGRAM).agent("survey=600s").quickStart().start()) {
            assertFindings(
                    fork.awaitStdout("standing"),
                    "lost-signal $Study.load",
                    "lost-signal $Storage.store",
                    "lost-signal $Mesh.solve",
                    "pool-exhausted $Payments.pay");
        }
    }

    @OnOldestAndNewestJvm
    void namesEachAfterAnAttachButForTheExceptionsThatAreGone(Jvm jvm) {
        try (Fork fork =
                Launch.program(jvm, PROGRAM).withoutAgent().quickStart().start()) {
            Attach.to(fork.awaitStdout("standing"), "survey=600s");
            assertFindings(
                    fork,
                    "lost-signal $Study.compute",
                    "lost-signal $Storage.store",
                    "lost-signal $Mesh.solve",
                    "pool-exhausted $Payments.audit");
        }
    }

    private static void assertFindings(Fork fork, String... others) {
        List<String> expected =
                Stream.concat(EITHER_WAY.stream(), Stream.of(others)).sorted().toList();
        Report report = fork.firstAnswerAfter(Duration.ofSeconds(3));

        assertThat(alarms(report)).isEqualTo(expected);
        assertThat(report.json().path("unexplained")).isEmpty();
    }

    private static List<String> alarms(Report report) {
        return report.alarms().stream()
                .map(finding -> finding.path("kind").asText() + " "
                        + finding.at("/culprit/method")
                                .asText()
                                .replace(PROGRAM, "")
                                .replaceFirst("\\$(Dense|Sparse)", ""))
                .sorted()
                .toList();
    }
}
