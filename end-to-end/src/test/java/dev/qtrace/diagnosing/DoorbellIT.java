package dev.qtrace.diagnosing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Report;
import dev.qtrace.kit.Viewer;
import org.junit.jupiter.api.Test;

class DoorbellIT {
    @Test
    void aRefusedWakeUpCallIsNoLostWork() {
        try (Fork fork = Launch.program(Jvm.current(), "dev.qtrace.programs.diagnosing.Doorbell")
                .quickStart()
                .start()) {
            fork.awaitReport(
                    "lost letters alone",
                    report -> report.alarms().size() == 1
                            && report.queueCreatedAt("Doorbell.bell")
                                            .path("failedOffers")
                                            .asLong()
                                    >= 300);

            Report report = fork.report();
            assertThat(report.alarms()).singleElement().satisfies(finding -> {
                assertThat(finding.path("kind").asText()).isEqualTo("rejected");
                assertThat(finding.path("queue"))
                        .isEqualTo(report.queueCreatedAt("mailbox").path("id"));
            });
            assertThat(Viewer.run("report", fork.traceFile()).stdout()).doesNotContain("has the same trouble");
        }
    }
}
