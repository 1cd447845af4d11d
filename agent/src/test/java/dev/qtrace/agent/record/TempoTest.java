package dev.qtrace.agent.record;

import static dev.qtrace.agent.record.jvm.Nanos.MILLISECOND;
import static dev.qtrace.agent.record.jvm.Nanos.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.agent.probe.control.Detail;
import org.junit.jupiter.api.Test;

class TempoTest {
    @Test
    void slowsAfterFiveQuietSecondsAndQuickensAtTheFirstActivity() {
        Tempo tempo = new Tempo(Detail.WAITS);
        tempo.ticked(4 * SECOND, false);
        assertThat(tempo.period(10)).isEqualTo(50 * MILLISECOND);
        tempo.ticked(SECOND, false);
        assertThat(tempo.period(10)).isEqualTo(250 * MILLISECOND);
        tempo.ticked(60 * SECOND, false);
        assertThat(tempo.period(10)).isEqualTo(450 * MILLISECOND);
        tempo.ticked(SECOND, true);
        assertThat(tempo.period(10)).isEqualTo(50 * MILLISECOND);
    }

    @Test
    void neverSlowsWhenStepsAreRecorded() {
        Tempo tempo = new Tempo(Detail.FULL);
        tempo.ticked(60 * SECOND, false);
        assertThat(tempo.period(100_000)).isEqualTo(25 * MILLISECOND);
    }
}
