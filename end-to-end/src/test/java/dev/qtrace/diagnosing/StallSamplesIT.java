package dev.qtrace.diagnosing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Report;
import java.time.Duration;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each sample, under the real agent and the real viewer. A sample and its healthy twin run side by side to save time. */
@Execution(CONCURRENT)
class StallSamplesIT {
    private static final String PACKAGE = "dev.qtrace.samples.stalls.";
    /** How long a sample runs for a user. */
    private static final Duration USUAL_RUN = Duration.ofSeconds(3);
    /** The samples with a hot loop, where the optimising compiler changes what the agent sees. */
    private static final Set<String> HOT = Set.of("lock-contention", "cas-contention", "busy-poll", "costly-size");

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "dead-consumer,   payments,    DeadConsumer.book",
        "dead-producer,   names,       DeadProducer.nameIn",
        "rejected,        mailer,      Rejected.sendReceipt",
        "deadlock,        links|pages, Deadlock.(fetchPages|followLinks)",
        "pool-starvation, page,        PoolStarvation.renderPage",
        "pool-exhausted,  connections, PoolExhausted.auditAccount",
        "lost-signal,     '',          LostSignal.scanPage",
        "overdue,         scheduler,   Overdue.exportHistory",
        "slowdown,        checkout,    Slowdown.fetchPrice",
        "skew,            .*lane.*,    Skew.route",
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
    void passesTheHealthyTwinOfCasContention() {
        assertHealthy(sample("cas-contention", "--healthy").run().succeeded().report());
    }

    static JsonNode diagnoseBesideItsTwin(String kind, String queue, String culprit) {
        try (Fork faulty = sample(kind, "--seconds", 9999).start();
                Fork twin = sample(kind, "--healthy").start()) {
            Report report =
                    kind.equals("slowdown") ? faulty.answerAfter(USUAL_RUN) : faulty.firstAnswerAfter(USUAL_RUN);
            faulty.kill();
            assertHealthy(twin.finish().succeeded().report());
            return assertFinding(report, kind, queue, culprit);
        }
    }

    static Launch sample(Object... arguments) {
        Launch launch = Launch.sample(Jvm.current(), arguments);
        return HOT.contains(arguments[0].toString()) ? launch : launch.quickStart();
    }

    static JsonNode assertFinding(Report report, String kind, String queue, String culprit) {
        assertThat(report.alarms()).as("one root cause in %s", report.json()).hasSize(1);
        JsonNode finding = report.alarms().get(0);
        assertThat(finding.path("kind").asText()).as("%s", finding).isEqualTo(kind);
        JsonNode id = finding.path("queue");
        assertThat(id.isNull() ? "" : report.queue(id.asLong()).path("name").asText())
                .matches(queue);
        assertThat(finding.at("/culprit/method").asText()).matches(PACKAGE + culprit);
        return finding;
    }

    static void assertHealthy(Report report) {
        assertThat(report.queues()).anyMatch(queue -> queue.path("dequeued").asLong() > 0);
        assertThat(report.alarms()).isEmpty();
    }
}
