package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class BusyPollTest extends RuleTest {
    private void polls(long perInterval) {
        trace.queue("events")
                .until(3_000, 2, 2, "emptyPolls", perInterval)
                .site("dispatcher", "consumer", "poll", at("Bus.dispatch"))
                .activity("dispatcher", 3_000, "emptyPolls", perInterval * 30);
    }

    @Test
    void blamesTheLoopThatSpins() {
        polls(1_000_000);
        trace.samples("dispatcher", 0, 3_000, "RUNNABLE", List.of(at("Bus.dispatch")), "cpu", 0.98);

        assertThat(alarms()).containsExactly("busy-poll events Bus.dispatch");
        assertThat(first().evidence()).contains("That took 98% of a core.");
    }

    @Test
    void pollingWithASleepIsNoAlarm() {
        polls(100);

        assertThat(alarms()).isEmpty();
    }

    @Test
    void aLookAtTheQueueBetweenPiecesOfWorkIsNoAlarm() {
        polls(100_000);
        trace.samples("dispatcher", 0, 3_000, "RUNNABLE", List.of(at("Physics.step"), at("Bus.dispatch")), "cpu", 0.98);

        assertThat(alarms()).isEmpty();
    }
}
