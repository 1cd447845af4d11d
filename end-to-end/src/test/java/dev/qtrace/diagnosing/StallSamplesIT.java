package dev.qtrace.diagnosing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Report;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each sample, under the real agent and the real viewer. A sample and its healthy twin run side by side to save time. */
class StallSamplesIT {
    private static final String PACKAGE = "dev.qtrace.samples.stalls.";

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "dead-consumer,   payments,    DeadConsumer.book",
        "dead-producer,   names,       DeadProducer.nameIn",
        "rejected,        mailer,      Rejected.sendReceipt",
        "deadlock,        links|pages, Deadlock.(fetchPages|followLinks)",
        "pool-starvation, page,        PoolStarvation.renderPage",
        "pool-exhausted,  connections, PoolExhausted.auditAccount",
        "lock-contention, jobs,        LockContention.isQueued",
        "busy-poll,       events,      BusyPoll.dispatchEvents",
        "costly-size,     window,      CostlySize.addReading",
        "stalled,         parcels,     Stalled.packParcels"
    })
    void namesTheKindQueueAndCulpritAndPassesTheHealthyTwin(String kind, String queue, String culprit) {
        diagnoseBesideItsTwin(kind, queue, culprit);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({"slow-consumer, parsed, Store.save", "backlog, thumbnailer, Backlog.ThumbnailTask.fetchOriginal"})
    void theAdvisedNumberOfConsumersEndsTheStall(String kind, String queue, String culprit) {
        String advice =
                diagnoseBesideItsTwin(kind, queue, culprit).path("advice").asText();
        Matcher advised = Pattern.compile("about (\\d+) consumers").matcher(advice);
        assertThat(advised.find()).as(advice).isTrue();
        assertThat(Integer.parseInt(advised.group(1))).as(advice).isBetween(2, 12);

        assertHealthy(
                sample(kind, "--consumers", advised.group(1)).run().succeeded().report());
    }

    @Test
    void namesTheCallSiteThatLosesItsCases() {
        assertHealthy(sample("cas-contention", "--healthy").run().succeeded().report());

        Report report = sample("cas-contention").run().succeeded().report();

        JsonNode queue = report.queueCreatedAt("CasContention.start");
        assertThat(queue.path("casAttempts").asLong()).isPositive();
        assumeTrue(
                queue.path("casFailures").asLong() > queue.path("casAttempts").asLong() / 40,
                "CASes are lost only when two threads run at once, and this machine had no two cores free");
        assertFinding(report, "cas-contention", "sharedBuffers", "CasContention.encodeBatch");
    }

    private static JsonNode diagnoseBesideItsTwin(String kind, String queue, String culprit) {
        try (Fork faulty = sample(kind).start();
                Fork twin = sample(kind, "--healthy").start()) {
            faulty.finish().succeeded();
            assertHealthy(twin.finish().succeeded().report());
            return assertFinding(faulty.report(), kind, queue, culprit);
        }
    }

    private static Launch sample(Object... arguments) {
        return Launch.sample(Jvm.current(), arguments);
    }

    private static JsonNode assertFinding(Report report, String kind, String queue, String culprit) {
        assertThat(alarms(report)).as("one root cause in %s", report.json()).hasSize(1);
        JsonNode finding = alarms(report).get(0);
        assertThat(finding.path("kind").asText()).as("%s", finding).isEqualTo(kind);
        assertThat(report.queue(finding.path("queue").asLong()).path("name").asText())
                .matches(queue);
        assertThat(finding.at("/culprit/method").asText()).matches(PACKAGE + culprit);
        return finding;
    }

    private static void assertHealthy(Report report) {
        assertThat(report.queues()).anyMatch(queue -> queue.path("dequeued").asLong() > 0);
        assertThat(alarms(report)).isEmpty();
    }

    private static List<JsonNode> alarms(Report report) {
        return report.findings().stream()
                .filter(finding -> !finding.path("severity").asText().equals("info"))
                .toList();
    }
}
