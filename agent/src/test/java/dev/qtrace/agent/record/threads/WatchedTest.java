package dev.qtrace.agent.record.threads;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.agent.boot.WithProbes;
import dev.qtrace.agent.record.jvm.Frames;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(WithProbes.class)
class WatchedTest {
    private static final long TICK = 50_000_000;
    private static final Frames CALL =
            new Frames(new StackTraceElement[] {new StackTraceElement("Shop", "fetch", null, 1)}, 1);

    @Test
    void aThreadThatPollsIsWrittenOnlyAtFirst() throws IOException {
        assertThat(activitiesOfThirtyWaits(0)).isEqualTo(9);
    }

    @Test
    void aCallThatIsSlowAgainAndAgainIsWrittenEachTime() throws IOException {
        assertThat(activitiesOfThirtyWaits(26)).isEqualTo(30);
    }

    /** Each wait takes 700 ms, in one place. */
    private static int activitiesOfThirtyWaits(int busyTicksBetween) throws IOException {
        Watched watched = new Watched(Thread.currentThread(), 0, false);
        long now = 0;
        int activities = 0;
        for (int wait = 0; wait < 30; wait++) {
            now += 14 * TICK;
            if (watched.hasStoodLong(now)) {
                watched.standsAt(CALL);
                activities++;
            }
            watched.moved(now);
            for (int tick = 0; tick < busyTicksBetween; tick++) {
                now += TICK;
                watched.moved(now);
            }
        }
        return activities;
    }
}
