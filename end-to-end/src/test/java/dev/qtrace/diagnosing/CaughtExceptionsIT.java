package dev.qtrace.diagnosing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.Report;
import dev.qtrace.kit.Trace;
import dev.qtrace.kit.Viewer;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CaughtExceptionsIT {
    private static final Duration ENOUGH = Duration.ofSeconds(4);

    @ParameterizedTest
    @ValueSource(strings = {"thread", "task"})
    void aConsumerThatEndsAfterCatchingOneIsToldWithItAsInferred(String consumer) {
        try (Fork fork = start(Jvm.current(), consumer).awaitStdout("gave up")) {
            JsonNode finding = fork.firstAnswerAfter(ENOUGH).alarms().get(0);

            assertThat(finding.path("kind").asText()).isEqualTo("dead-consumer");
            assertThat(finding.path("confidence").asText()).isEqualTo("inferred");
            assertThat(finding.at("/culprit/method").asText()).endsWith("BadInput.parse");
            assertThat(finding.path("summary").asText())
                    .contains("probably because of the java.lang.NumberFormatException");
        }
    }

    @Test
    void aRetryLoopIsToldWithItsExceptionAndTheLineThatThrows() {
        try (Fork fork = start(Jvm.current(), "retries")) {
            JsonNode finding = fork.firstAnswerAfter(ENOUGH).alarms().get(0);

            assertThat(finding.at("/culprit/method").asText()).endsWith("BadInput.parse");
            assertThat(Viewer.run("report", fork.traceFile()).stdout().replaceAll("\\s+", " "))
                    .containsPattern("the same NumberFormatException, \\d+ times")
                    .contains("limit the tries");
        }
    }

    @OnOldestAndNewestJvm
    void exceptionsForControlFlowAreCountedWithoutTheirMessagesAndRaiseNothing(Jvm jvm) {
        try (Fork fork = start(jvm, "skips")) {
            Report report = fork.answerAfter(ENOUGH);
            Trace trace = fork.awaitTrace("exceptions", soFar -> soFar.has("thrown"))
                    .kill()
                    .trace();

            assertThat(report.alarms()).isEmpty();
            assertThat(trace.records("thrown"))
                    .filteredOn(thrown -> trace.threadName(thrown, "thread").equals("bookkeeper"))
                    .allMatch(thrown -> thrown.path("exception").asText().equals("java.lang.NumberFormatException"))
                    .allMatch(thrown -> trace.frames(thrown).toString().contains("BadInput.parse("))
                    .anyMatch(thrown -> thrown.path("count").asLong() > 1);
            assertThat(trace.records().toString()).doesNotContain("secret");
        }
    }

    private static Fork start(Jvm jvm, String reaction) {
        return Launch.program(jvm, "dev.qtrace.programs.diagnosing.BadInput", reaction)
                .quickStart()
                .start();
    }
}
