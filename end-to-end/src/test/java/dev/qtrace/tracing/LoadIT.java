package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Trace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** What Linux tells of the CPU time that a JVM got, and of what it wanted. */
@EnabledOnOs(OS.LINUX)
class LoadIT {
    @Test
    void moreThreadsThanCoresWaitLongerThanTheyRun() {
        try (Fork fork = Programs.launch(Jvm.current(), "Spinners").start()) {
            fork.awaitFacts(() ->
                    assertThat(Trace.soFar(fork.traceFile()).records("load")).anySatisfy(LoadIT::assertStarved));

            assertThat(fork.finish().succeeded().trace().records("load")).isNotEmpty();
        }
    }

    private static void assertStarved(JsonNode load) {
        long allCores = load.get("duration").asLong() * Runtime.getRuntime().availableProcessors();
        assertThat(load.path("cpuNanos").asLong()).isPositive().isLessThan(allCores * 3 / 2);
        // At any moment at least two threads in three are without a core.
        assertThat(load.path("runQueueNanos").asLong()).isBetween(allCores * 3 / 2, allCores * 4);
    }
}
