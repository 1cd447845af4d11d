package dev.qtrace.diagnosing;

import static dev.qtrace.diagnosing.StallSamplesIT.assertFinding;
import static dev.qtrace.diagnosing.StallSamplesIT.sample;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Report;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

@Isolated("the sample needs two cores")
class CasContentionIT {
    @Test
    void namesTheCallSiteThatLosesItsCases() {
        Report report = sample("cas-contention").run().succeeded().report();

        JsonNode queue = report.queueCreatedAt("CasContention.start");
        assertThat(queue.path("casAttempts").asLong()).isPositive();
        assumeTrue(
                queue.path("casFailures").asLong() > queue.path("casAttempts").asLong() / 40,
                "CASes are lost only when two threads run at once, and this machine had no two cores free");
        assertFinding(report, "cas-contention", "sharedBuffers", "CasContention.encodeBatch");
    }
}
