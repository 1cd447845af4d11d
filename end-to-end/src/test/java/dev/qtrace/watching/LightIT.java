package dev.qtrace.watching;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Report;
import dev.qtrace.kit.Viewer;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;

/** {@code detail=light} on a queue that is too busy to be counted. */
@Execution(CONCURRENT)
class LightIT {
    private static final Duration PAST_ITS_YOUTH = Duration.ofSeconds(3);

    @Test
    void whatWasNotCountedIsUnknownInEveryOutput() {
        try (Fork service = service().start().awaitStdout("ready");
                Watch watch = Watch.of(service.traceFile())) {
            Report report = service.answerAfter(PAST_ITS_YOUTH);
            watch.fork().await("the queue's depth", () -> watch.metrics().contains("qtrace_queue_depth{"));

            assertThat(watch.metrics()).doesNotContain("qtrace_queue_enqueued", "qtrace_queue_dequeued");
            assertThat(report.alarms()).isEmpty();
            JsonNode queue = report.queueCreatedAt("Surge");
            assertThat(List.of("enqueued", "dequeued", "failedOffers", "emptyPolls"))
                    .allMatch(count -> queue.path(count).isNull());
            assertThat(queue.path("capacity").asInt()).isEqualTo(4096);
            assertThat(enqueuedInCsv(service.finish().succeeded())).contains("");
            assertThat(Viewer.run("report", service.traceFile()).stdout()).contains("counted only at times");
        }
    }

    @Test
    void aStallThatBeginsLateIsFoundWithItsLine() {
        try (Fork service = service().start().awaitStdout("ready")) {
            service.answerAfter(PAST_ITS_YOUTH);
            service.send("slow");

            service.awaitReport(
                    "the slow line",
                    report -> report.alarms().stream()
                            .anyMatch(finding -> finding.path("kind").asText().equals("slow-consumer")
                                    && finding.at("/culprit/method").asText().endsWith("Surge.store")));
            assertThat(service.trace().records())
                    .anyMatch(record -> record.path("uncounted").asBoolean());
            assertThat(service.trace().records())
                    .as("an idle worker whose wait no probe saw")
                    .noneMatch(record -> record.path("op").asText().equals("take")
                            && record.path("reason").asText().equals("full"));
        }
    }

    private static List<String> enqueuedInCsv(Fork service) {
        List<String> rows = Viewer.run("export", service.traceFile(), "--format", "csv")
                .stdout()
                .lines()
                .toList();
        int column = List.of(rows.get(0).split(",")).indexOf("enqueued");
        return rows.stream()
                .filter(row -> row.startsWith("interval,"))
                .map(row -> row.split(",", -1)[column])
                .toList();
    }

    private static Launch service() {
        return Launch.program(Jvm.current(), "dev.qtrace.programs.watching.Surge")
                .agent("detail=light")
                .quickStart();
    }
}
