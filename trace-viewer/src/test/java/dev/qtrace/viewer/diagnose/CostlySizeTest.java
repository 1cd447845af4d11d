package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CostlySizeTest extends RuleTest {
    private void counts(long depth, boolean linear) {
        trace.queue("window", "linearSize", linear)
                .until(100, depth, 0)
                .until(3_000, 200, 200, "sizeCalls", 200)
                .site("meter", "observer", "size", at("Meter.add"))
                .activity("meter", 3_000, "sizeCalls", 5_800, "enqueued", depth + 5_800, "dequeued", 5_800);
    }

    @Test
    void blamesTheCallerOfSizeOnALongLinkedQueue() {
        counts(100_000, true);

        assertThat(alarms()).containsExactly("costly-size window Meter.add");
    }

    @Test
    void aShortQueueIsCheapToCount() {
        counts(100, true);

        assertThat(alarms()).isEmpty();
    }

    @Test
    void aQueueThatKeepsACountIsCheapToo() {
        counts(100_000, false);

        assertThat(alarms()).isEmpty();
    }
}
