package dev.qtrace.agent.record.tables;

import static dev.qtrace.agent.record.jvm.Nanos.MILLISECOND;
import static dev.qtrace.agent.record.jvm.Nanos.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.agent.boot.WithProbes;
import dev.qtrace.agent.probe.call.ProbeState;
import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Detail;
import dev.qtrace.agent.probe.control.Gates;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(WithProbes.class)
class PressureTest {
    private static final long TICK = 100 * MILLISECOND;

    @Test
    void withLightPressureThatEachLookFindsAgainIsOneEpisodeAndIsSampledRarely() {
        ProbeState.start(Detail.LIGHT, true);

        assertThat(samplesInTheLastBurst(Gates.LONGEST_PAUSE)).isEqualTo(1);
    }

    @Test
    void withLightPressureAfterALookThatFoundNoneIsANewEpisode() {
        ProbeState.start(Detail.LIGHT, true);

        assertThat(samplesInTheLastBurst(2 * Gates.LONGEST_PAUSE)).isEqualTo(3);
    }

    @Test
    void byDefaultASecondWithoutPressureEndsAnEpisode() {
        assertThat(samplesInTheLastBurst(2 * SECOND)).isEqualTo(3);
    }

    /** Offers fail for three ticks, five times over. */
    private static int samplesInTheLastBurst(long period) {
        RecordedQueue queue = new RecordedQueue(1, "a.Queue", Family.Order.FIFO, 0, 0);
        int samples = 0;
        for (long now = period; now < 6 * period; now += TICK) {
            queue.tick.counts[Counts.FAILED_OFFERS] = now % period < 3 * TICK ? 1 : 0;
            queue.pressure.update(queue, now, TICK);
            if (queue.pressure.sampleWeight(now, TICK) > 0) {
                queue.pressure.sampled(now);
                samples += now >= 5 * period ? 1 : 0;
            }
        }
        return samples;
    }
}
