package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.Trace;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;

/** No probe can run while a thread enters a monitor, so these waits are sampled. */
class MonitorsIT {
    private static final List<String> NAMES = List.of("HomeMadeQueues.monitorQueue", "HomeMadeQueues.monitorMailbox");

    @OnEachJvm
    @Execution(CONCURRENT)
    void aWaitAtASynchronizedBlockOrMethodShowsWithItsOwner(Jvm jvm) {
        try (Fork fork =
                Subjects.launch(jvm, "Monitors", "waits", NAMES.stream()).start()) {
            for (String name : NAMES) {
                fork.awaitTrace(
                        "a sample of " + name, trace -> !samples(trace, name).isEmpty());
            }
            Trace trace = fork.finish().succeeded().trace();

            for (String name : NAMES) {
                JsonNode queue = Subjects.queue(trace, name);
                assertThat(samples(trace, name)).allSatisfy(sample -> {
                    assertThat(sample.get("queue")).isEqualTo(queue.get("id"));
                    assertThat(sample.path("via").asText()).isEqualTo("monitor");
                    assertThat(trace.threadName(sample, "owner")).isEqualTo(name + "/holder");
                });
                assertThat(trace.total(queue, "lockNanos")).isPositive();
            }
        }
    }

    @Test
    void aWaitThatBeganBeforeItsQueueWasSeenInUseIsGivenToTheQueue() {
        String late = NAMES.get(1);
        try (Fork fork = Subjects.launch(Jvm.current(), "LateMonitor", "waits", NAMES.stream())
                .start()) {
            int ticks = Trace.soFar(fork.awaitStdout("blocked=true").traceFile())
                    .records("tick")
                    .size();
            fork.awaitTrace(
                    "a look at the blocked thread",
                    trace -> trace.records("tick").size() >= ticks + 2);

            fork.send("")
                    .awaitTrace(
                            "a sample of " + late,
                            trace -> !samples(trace, late).isEmpty());

            Trace trace = fork.kill().trace();
            assertThat(samples(trace, late).get(0).get("queue"))
                    .isEqualTo(Subjects.queue(trace, late).get("id"));
        }
    }

    private static List<JsonNode> samples(Trace trace, String name) {
        return trace.records("sample").stream()
                .filter(sample -> trace.threadName(sample, "thread").equals(name + "/lockedOut"))
                .filter(sample -> sample.path("reason").asText().equals("lock"))
                .toList();
    }
}
