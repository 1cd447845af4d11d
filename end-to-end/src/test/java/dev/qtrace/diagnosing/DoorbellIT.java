package dev.qtrace.diagnosing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Report;
import dev.qtrace.kit.Viewer;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class DoorbellIT {
    @Test
    void aRefusedWakeUpCallIsNoLostWork() {
        try (Fork fork = Launch.program(Jvm.current(), "dev.qtrace.programs.diagnosing.Doorbell")
                .quickStart()
                .start()) {
            Report report = fork.firstAnswerAfter(Duration.ofSeconds(3));

            assertThat(report.queueCreatedAt("Doorbell.bell")
                            .path("failedOffers")
                            .asLong())
                    .isGreaterThan(50);
            assertThat(report.alarms()).singleElement().satisfies(finding -> {
                assertThat(finding.path("kind").asText()).isEqualTo("rejected");
                assertThat(finding.path("queue"))
                        .isEqualTo(report.queueCreatedAt("mailbox").path("id"));
            });
            assertThat(Viewer.run("report", fork.traceFile()).stdout()).doesNotContain("the same cause");
        }
    }
}
