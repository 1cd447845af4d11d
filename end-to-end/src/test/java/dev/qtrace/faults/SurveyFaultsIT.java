package dev.qtrace.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Trace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The application changes under a survey, or the JDK under the agent. */
@Execution(CONCURRENT)
class SurveyFaultsIT {
    @ParameterizedTest(name = "stopped in {0}.{1}")
    @CsvSource({"heap.HeapSurvey, findPlain", "heap.QueuedTasks, <init>", "code.Scope, read"})
    void aSurveyKeepsNothingAliveWhileItRuns(String type, String method) {
        Launch launch = Outcome.launch("Dropper", "dev.qtrace.agent.survey." + type, method)
                .withoutAgent();
        try (Fork fork = Outcome.withAgent(launch, "Saboteur").start().awaitStdout("standing")) {
            // The first survey loads the class in which the second is stopped.
            Attach.to(fork, "probes=off").awaitTrace("a survey", trace -> trace.has("survey"));
            Attach.to(fork, "stop=true").send("").awaitStdout("planted");
            Attach.to(fork, "probes=off").awaitStdout("still alive");

            assertThat(fork.stdout()).contains("still alive: []");
            fork.awaitTrace("the end of the survey", trace -> trace.has("survey"));
            assertThat(fork.trace().records("notice"))
                    .noneMatch(notice -> notice.get("code").asText().equals("survey"));
            assertThat(fork.finish().succeeded().stderr()).isEmpty();
        }
    }

    @Test
    void aMissingInternalTurnsOffOnlyWhatNeedsItAndTheReportNamesIt() {
        Jvm newest = Jvm.oldestAndNewest().get(Jvm.oldestAndNewest().size() - 1);
        Launch launch = Launch.program(newest, "dev.qtrace.programs.survey.Standstill")
                .withoutAgent()
                .quickStart();
        try (Fork fork = Outcome.withAgent(launch, "FutureJdk").start().awaitStdout("standing")) {
            Attach.to(fork, "survey=600s").awaitTrace("a survey", trace -> trace.has("survey"));
            Trace trace = fork.finish().succeeded().trace();

            assertThat(trace.records("survey")).allMatch(survey -> survey.has("complete"));
            assertThat(trace.queues())
                    .anyMatch(queue -> queue.path("path").asText().equals("Standstill.LOOKUPS"));
            assertThat(new Outcome(fork).notices()).containsOnlyOnce("internal-missing");
            assertThat(new Outcome(fork).report())
                    .contains("lacks java.util.TimerThread.queue, so late timers may be missing")
                    .doesNotContain("budget");
        }
    }
}
