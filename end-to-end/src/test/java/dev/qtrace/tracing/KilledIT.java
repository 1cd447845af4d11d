package dev.qtrace.tracing;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.Report;
import dev.qtrace.kit.Trace;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;

/** A hung program that gets {@code kill -9}. */
class KilledIT {
    private static final long SECOND = SECONDS.toNanos(1);

    @OnEachJvm
    @Execution(CONCURRENT)
    void theTraceShowsWhoWaitsWhereAndForHowLong(Jvm jvm) {
        hangAndKill(jvm, "trace.jsonl");
    }

    @Test
    @Execution(CONCURRENT)
    void soDoesACompressedTrace() {
        hangAndKill(Jvm.current(), "trace.jsonl.gz");
    }

    private static void hangAndKill(Jvm jvm, String out) {
        try (Fork fork = Programs.launch(jvm, "Hung").out(out).start()) {
            fork.awaitStdout("hung=true").awaitFacts(() -> assertTheHangShows(fork));

            assertTheHangShows(fork.kill());
        }
    }

    private static void assertTheHangShows(Fork fork) {
        Trace trace = fork.trace();
        JsonNode orders = trace.queues().stream()
                .filter(queue -> queue.path("variable").asText().equals("orders"))
                .findFirst()
                .orElseThrow(() -> new AssertionError("No queue is named orders among " + trace.queues()));
        assertThat(longestOpenWait(trace)).isGreaterThanOrEqualTo(SECOND);
        List<JsonNode> open = trace.records("open", orders).stream()
                .filter(wait -> wait.get("reason").asText().equals("full"))
                .toList();

        assertThat(open).isNotEmpty().allSatisfy(wait -> {
            assertThat(trace.threadName(wait, "thread")).isEqualTo("order-reader");
            assertThat(wait.path("op").asText()).isEqualTo("put");
        });
        assertThat(trace.frames(open.get(open.size() - 1)))
                .anyMatch(frame -> frame.contains("Hung.readOrders(Hung.java:"));
        assertThat(trace.records("sample"))
                .as("samples of the stuck consumer")
                .anyMatch(sample -> trace.threadName(sample, "thread").equals("order-writer")
                        && trace.frames(sample).stream().anyMatch(frame -> frame.contains("Hung.saveOrder(")));

        Report report = fork.report();
        JsonNode row = report.queue(orders.get("id").asLong());
        assertThat(report.complete()).isFalse();
        assertThat(row.get("enqueued").asLong()).isEqualTo(9);
        assertThat(row.get("dequeued").asLong()).isEqualTo(1);
        assertThat(row.at("/waitNanos/full").asLong()).isGreaterThanOrEqualTo(SECOND);
    }

    private static long longestOpenWait(Trace trace) {
        return trace.records("open").stream()
                .filter(wait -> wait.get("reason").asText().equals("full"))
                .mapToLong(wait -> wait.get("duration").asLong())
                .max()
                .orElse(0);
    }
}
