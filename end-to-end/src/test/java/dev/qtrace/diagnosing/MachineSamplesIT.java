package dev.qtrace.diagnosing;

import static dev.qtrace.diagnosing.StallSamplesIT.assertFinding;
import static dev.qtrace.diagnosing.StallSamplesIT.assertHealthy;
import static dev.qtrace.diagnosing.StallSamplesIT.sample;

import dev.qtrace.kit.Fork;
import java.time.Duration;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Isolated("these samples take the cores from everything beside them, their healthy twins included")
class MachineSamplesIT {
    @ParameterizedTest(name = "{0}")
    @CsvSource({"gc-pause, '', GcPause.freeBuffers", "cpu-starved, frames, CpuStarved.awaitReload"})
    void namesWhoHoldsUpTheWholeJvmAndPassesTheHealthyTwin(String kind, String queue, String culprit) {
        try (Fork faulty = sample(kind, "--seconds", 9999).start()) {
            assertFinding(faulty.answerAfter(Duration.ofSeconds(3)), kind, queue, culprit);
        }
        assertHealthy(
                sample(kind, "--healthy", "--seconds", 2).run().succeeded().report());
    }
}
