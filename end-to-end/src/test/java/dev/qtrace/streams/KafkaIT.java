package dev.qtrace.streams;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Report;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledIfSystemProperty(named = StreamPrograms.PROFILE, matches = "true")
class KafkaIT {
    private static final Duration ENOUGH = Duration.ofSeconds(4);

    private static Fork broker;
    private static String address;

    @BeforeAll
    static void startBroker() {
        broker = StreamPrograms.launch("Broker").withoutAgent().start().awaitStdout("listening on ");
        address = broker.stdout().replaceAll("(?s).*listening on (\\S+:\\d+).*", "$1");
    }

    @AfterAll
    static void stopBroker() {
        broker.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"2.8.2", "3.7.2", "4.4.0"})
    void aSlowConsumersLagIsABacklog(String client) {
        try (Fork fork = StreamPrograms.launch(Jvm.current(), "kafka-clients-" + client, "Bookkeeper", address, "slow")
                .start()) {
            assertBacklog(fork.awaitStdout("booking").answerAfter(ENOUGH));
            assertThat(fork.kill().trace().records().toString()).doesNotContain("secret");
        }
    }

    @Test
    void anAttachInTheMiddleOfABatchFindsItToo() {
        try (Fork fork = StreamPrograms.launch("Bookkeeper", address, "slow")
                .withoutAgent()
                .start()) {
            Attach.to(fork.awaitStdout("booking"), "");

            assertBacklog(fork.firstAnswerAfter(ENOUGH));
        }
    }

    @Test
    void aConsumerThatKeepsUpHasItsRecordsCountedAndRaisesNothing() {
        try (Fork fork = StreamPrograms.launch("Bookkeeper", address, "quick").start()) {
            Report report = fork.awaitStdout("booking").answerAfter(ENOUGH);

            assertThat(report.alarms()).isEmpty();
            assertThat(report.queues())
                    .filteredOn(queue -> queue.path("name").asText().equals("Kafka lag of bookkeeper"))
                    .singleElement()
                    .matches(lag -> lag.path("dequeued").asLong() > 50);
        }
    }

    @Test
    void aStreamsThreadThatABadRecordEndedIsADeadConsumer() {
        try (Fork fork = StreamPrograms.launch("Bookkeeper", address, "streams").start()) {
            JsonNode finding = fork.awaitStdout("PENDING_ERROR")
                    .answerAfter(ENOUGH)
                    .alarms()
                    .get(0);

            assertThat(finding.path("kind").asText()).isEqualTo("dead-consumer");
            assertThat(finding.path("summary").asText()).contains("NumberFormatException");
            assertThat(finding.at("/culprit/method").asText()).endsWith("Topology.parse");
        }
    }

    @Test
    void anAttachAfterStreamsHasFailedFindsThatNobodyReads() {
        try (Fork fork = StreamPrograms.launch("Bookkeeper", address, "streams")
                .withoutAgent()
                .start()) {
            Attach.to(fork.awaitStdout("PENDING_ERROR"), "");

            assertThat(fork.firstAnswerAfter(ENOUGH).alarms())
                    .extracting(finding -> finding.path("kind").asText())
                    .containsExactly("dead-consumer");
        }
    }

    private static void assertBacklog(Report report) {
        JsonNode finding = report.alarms().get(0);

        assertThat(finding.path("kind").asText()).isEqualTo("backlog");
        assertThat(finding.at("/culprit/method").asText()).endsWith("Bookkeeper.book");
        assertThat(report.queue(finding.path("queue").asLong()).path("name").asText())
                .isEqualTo("Kafka lag of bookkeeper");
    }
}
