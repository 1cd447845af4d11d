package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.Trace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;

/** The agent runs no method that the application has overridden, and learns the same without. */
@Execution(CONCURRENT)
class OverridesIT {
    @OnEachJvm
    void noneIsCalledOnAThreadAGroupAnExceptionOrAPool(Jvm jvm) {
        try (Fork fork = Programs.launch(jvm, "Overriders").start().awaitStdout("ready")) {
            assertTracedWithoutOverrides(fork);
            assertThat(fork.trace().records("notice")).isEmpty();
        }
    }

    @OnOldestAndNewestJvm
    void norAfterAnAttach(Jvm jvm) {
        try (Fork fork =
                Programs.launch(jvm, "Overriders").withoutAgent().start().awaitStdout("ready")) {
            assertTracedWithoutOverrides(Attach.to(fork, "probes=later"));
        }
    }

    @Test
    void norWhereTheVerifierForbidsSkippingThemAndTheTraceSaysSo() {
        try (Fork fork = Programs.launch(Jvm.current(), "Overriders")
                .jvmOptions("-Xverify:all")
                .start()
                .awaitStdout("ready")) {
            fork.send("").awaitTrace("a death and samples", trace -> trace.has("death") && trace.has("sample"));

            assertThat(Programs.printed(fork.finish().succeeded())).containsEntry("called", "[]");
            assertThat(fork.trace().records("notice"))
                    .singleElement()
                    .satisfies(notice ->
                            assertThat(notice.get("message").asText()).contains("verifies the JDK's classes"));
        }
    }

    private static void assertTracedWithoutOverrides(Fork fork) {
        fork.send("").awaitFacts(() -> {
            Trace trace = Trace.soFar(fork.traceFile());
            assertThat(trace.records("sample"))
                    .anyMatch(sample -> trace.threadName(sample, "thread").equals("consumer")
                            && sample.get("state").asText().equals("TIMED_WAITING")
                            && !trace.frames(sample).isEmpty());
            assertThat(trace.records("stay"))
                    .anyMatch(stay -> trace.threadName(stay, "thread").equals("sleeper"));
            assertThat(trace.records("death"))
                    .hasSize(2)
                    .allMatch(death -> !trace.frames(death).isEmpty());
            assertThat(trace.queues())
                    .anyMatch(queue -> queue.get("family").asText().equals("ForkJoinPool"));
            assertThat(trace.records("survey")).isNotEmpty();
        });

        assertThat(Programs.printed(fork.finish().succeeded())).containsEntry("called", "[]");
        assertThat(fork.trace().records("interval"))
                .noneMatch(interval -> interval.path("depth").asInt() > 2);
    }
}
