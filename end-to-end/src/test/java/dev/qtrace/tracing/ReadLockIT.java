package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.Trace;
import org.junit.jupiter.api.parallel.Execution;

/** A deadlock can pass through a read lock, which has no owner. */
class ReadLockIT {
    private static final long LONG_ENOUGH_NANOS = 1_500_000_000;

    @OnEachJvm
    @Execution(CONCURRENT)
    void itsFirstReaderClosesTheCycle(Jvm jvm) {
        assertDeadlock(jvm, false);
    }

    @OnEachJvm
    @Execution(CONCURRENT)
    void soDoesALaterOne(Jvm jvm) {
        assertDeadlock(jvm, true);
    }

    private static void assertDeadlock(Jvm jvm, boolean secondReader) {
        try (Fork fork = Programs.launch(jvm, "ReadLocked", secondReader).start()) {
            fork.awaitTrace("a long wait for the reader", trace -> waitedForReader(trace) >= LONG_ENOUGH_NANOS);

            JsonNode finding = fork.finish().succeeded().report().findings().get(0);

            assertThat(finding.get("kind").asText()).isEqualTo("deadlock");
            assertThat(finding.at("/culprit/method").asText()).endsWith("ReadLocked.publish");
        }
    }

    private static long waitedForReader(Trace trace) {
        return trace.records("sample").stream()
                .filter(sample -> sample.path("via").asText().equals("lock"))
                .filter(sample -> trace.threadName(sample, "owner").equals("publisher"))
                .mapToLong(sample -> sample.get("weight").asLong())
                .sum();
    }
}
