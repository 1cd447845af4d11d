package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.TestAgent;
import java.util.List;
import java.util.stream.Stream;

/** In a full heap, loading a class makes the JVM print an error. So all that the agent's threads need is loaded at the start. */
class RehearsalIT {
    private static final String SPY = "-javaagent:" + TestAgent.jar(Built.PROGRAMS, Programs.PACKAGE + "LoadSpy");

    /** In a heap this small they begin after the loading ahead. In a larger one they begin beside it, and may be first to a class. */
    @OnEachJvm
    void theRecorderItsLookUpsAndTheSurveyLoadNoClass(Jvm jvm) {
        try (Fork fork = Programs.launch(jvm, "Hung")
                .agent("quiet=true")
                .jvmOptions("-Xmx128m", SPY + "=qtrace-recorder,qtrace-lookups,qtrace-survey,main")
                .start()) {
            fork.awaitTrace(
                    "the hang", trace -> Stream.of("open", "sample", "survey").allMatch(trace::has));
            List<String> loads =
                    fork.send("").finish().succeeded().stderr().lines().toList();

            assertThat(loads).as("a thread that does load classes").anyMatch(line -> line.matches("main .*/Hung"));
            assertThat(loads)
                    .as("classes for Rehearsal or TrialSurvey to load")
                    .filteredOn(line -> !line.startsWith("main "))
                    .isEmpty();
        }
    }
}
