package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CasContentionTest extends RuleTest {
    private void loses(long attempts, long failures) {
        trace.queue("events")
                .until(3_000, attempts, attempts, "casAttempts", attempts, "casFailures", failures)
                .producer("rare", 3_000, 10, at("Admin.note"))
                .producer("busy", 3_000, 1_000_000, at("Meter.record"));
    }

    @Test
    void blamesTheBusiestCallSite() {
        loses(500_000, 100_000);

        assertThat(alarms()).containsExactly("cas-contention events Meter.record");
    }

    @Test
    void aSmallShareOfManyIsNoAlarm() {
        loses(500_000, 1_000);

        assertThat(alarms()).isEmpty();
    }

    @Test
    void aLargeShareOfFewIsNoAlarm() {
        loses(10, 5);

        assertThat(alarms()).isEmpty();
    }
}
