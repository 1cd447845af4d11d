package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.Report;
import org.junit.jupiter.api.Test;

class LibraryHabitsIT {
    private static final String PROGRAM = "dev.qtrace.programs.tracing.LibraryHabits";

    @Test
    void tracesAnOwnQueueTypeAWaitAtALatchAndANumberThatWentElsewhere() {
        Report report = Launch.program(Jvm.current(), PROGRAM)
                .quickStart()
                .run()
                .succeeded()
                .report();

        assertThat(queue(report, "class", "$SlotQueue").path("dequeued").asLong())
                .isEqualTo(1);
        assertThat(queue(report, "class", "$LatchedQueue").at("/waits/empty").asLong())
                .isEqualTo(1);
        assertThat(queue(report, "name", "numbers").path("failedOffers").asLong())
                .isEqualTo(19);
        assertThat(queue(report, "name", "numbers").path("retriedOffers").asLong())
                .isEqualTo(19);
    }

    @OnOldestAndNewestJvm
    void anAttachFindsTheWorkerOfAPoolWhoseFactoryWrapsIt(Jvm jvm) {
        try (Fork fork =
                Launch.program(jvm, PROGRAM).withoutAgent().quickStart().start()) {
            Attach.to(fork.awaitStdout("standing"), "survey=600s");

            fork.awaitReport(
                    "the worker as a consumer",
                    report -> report.queues().stream()
                            .anyMatch(queue -> queue.path("depth").asLong() == 1
                                    && queue.path("consumers").toString().contains("wrapped-worker")));
        }
    }

    private static JsonNode queue(Report report, String field, String ending) {
        return report.queues().stream()
                .filter(queue -> queue.path(field).asText().endsWith(ending))
                .findFirst()
                .orElseThrow(() -> new AssertionError("no " + ending + " in " + report.queues()));
    }
}
