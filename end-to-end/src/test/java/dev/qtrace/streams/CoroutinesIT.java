package dev.qtrace.streams;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.Report;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@EnabledIfSystemProperty(named = StreamPrograms.PROFILE, matches = "true")
class CoroutinesIT {
    private static final Duration ENOUGH = Duration.ofSeconds(3);
    private static final String NEWEST = "1.11.0";

    @ParameterizedTest
    @CsvSource({
        "1.7.3, slow, slow-consumer, Archive.store",
        "1.11.0, blocking, slow-consumer, Archive.storeBlocking",
        "1.11.0, hung, slow-consumer, Archive.store",
        "1.11.0, dead, dead-consumer, Archive.store"
    })
    void aFullChannelIsBlamedOnItsSink(String version, String ailment, String kind, String culprit) {
        try (Fork fork = archive(Jvm.current(), version, ailment).start()) {
            Report report = fork.awaitStdout("sent 12").answerAfter(ENOUGH);
            JsonNode channel = report.queue(
                    assertFirst(report, kind, culprit).path("queue").asLong());

            assertThat(channel.path("name").asText()).isEqualTo("checked");
            assertThat(channel.path("capacity").asLong()).isEqualTo(8);
            assertThat(fork.kill().trace().records("sample")).isNotEmpty();
        }
    }

    @OnOldestAndNewestJvm
    void anAttachFindsASinkThatHasHungSinceBefore(Jvm jvm) {
        try (Fork fork = archive(jvm, NEWEST, "hung").withoutAgent().start()) {
            Attach.to(fork.awaitStdout("sent 12"), "");

            assertFirst(fork.firstAnswerAfter(ENOUGH), "slow-consumer", "Archive.store");
        }
    }

    @Test
    void aDispatcherWhoseThreadsBlockIsAPoolWithABacklog() {
        try (Fork fork = archive(Jvm.current(), NEWEST, "crowded")
                .jvmOptions("-XX:ActiveProcessorCount=2")
                .start()) {
            assertFirst(fork.awaitStdout("launched").answerAfter(ENOUGH), "backlog", "Archive.storeBlocking");
        }
    }

    @Test
    void channelsThatKeepUpAreCountedAndRaiseNothing() {
        try (Fork fork = archive(Jvm.current(), NEWEST, "none").start()) {
            Report report = fork.awaitStdout("sent 12").answerAfter(ENOUGH);

            assertThat(report.alarms()).isEmpty();
            assertThat(report.queues())
                    .filteredOn(queue -> queue.path("dequeued").asLong() >= 12)
                    .extracting(queue -> queue.path("name").asText())
                    .contains("raw", "checked");
        }
    }

    @Test
    void aVersionWithOtherFieldsGetsNoAllClear() {
        try (Fork fork = archive(Jvm.current(), "1.6.4", "slow").start()) {
            JsonNode report = fork.awaitStdout("sent 12")
                    .answerAfter(Duration.ofSeconds(1))
                    .json();

            assertThat(report.path("verdict").asText()).isEqualTo("unsure");
            assertThat(report.toString()).contains("Kotlin's channels are not traced");
        }
    }

    private static Launch archive(Jvm jvm, String version, String ailment) {
        return StreamPrograms.launch(jvm, "kotlinx-coroutines-core-jvm-" + version, "Archive", ailment);
    }

    private static JsonNode assertFirst(Report report, String kind, String culprit) {
        assertThat(report.alarms()).isNotEmpty();
        JsonNode finding = report.alarms().get(0);
        assertThat(finding.path("kind").asText()).isEqualTo(kind);
        assertThat(finding.at("/culprit/method").asText()).endsWith(culprit);
        return finding;
    }
}
