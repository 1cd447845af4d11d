package dev.qtrace.agent.record.survey;

import static dev.qtrace.agent.record.jvm.Nanos.MILLISECOND;
import static dev.qtrace.agent.record.jvm.Nanos.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CadenceTest {
    private static final long DAY = 86_400 * SECOND;

    @ParameterizedTest
    @ValueSource(longs = {5, 200, 3000})
    void surveysThatAreAlwaysWantedCostUnderHalfAThousandthOfADay(long millis) {
        Cadence cadence = new Cadence(2 * SECOND);
        long cost = millis * MILLISECOND;
        long total = 0;
        for (long now = 0; now < DAY; now += 100 * MILLISECOND) {
            if (cadence.allows(now)) {
                cadence.spent(now, now + cost, cost);
                total += cost;
                now += cost;
            }
        }
        assertThat(total).isBetween(20 * cost / 2, DAY / 2000);
    }

    @Test
    void aStallSoonAfterTheFirstSurveysIsServedWithinASecond() {
        Cadence cadence = new Cadence(2 * SECOND);
        cadence.spent(300 * MILLISECOND, 500 * MILLISECOND, 200 * MILLISECOND);
        cadence.spent(800 * MILLISECOND, 900 * MILLISECOND, 100 * MILLISECOND);

        assertThat(cadence.allows(950 * MILLISECOND)).isFalse();
        assertThat(cadence.allows(1400 * MILLISECOND)).isTrue();
    }

    @Test
    void aLongCalmShortensThePausesAgain() {
        Cadence cadence = new Cadence(2 * SECOND);
        for (long minute = 0; minute < 20; minute++) {
            cadence.spent(minute * 61 * SECOND, minute * 61 * SECOND, 0);
        }
        cadence.spent(DAY, DAY, 0);

        assertThat(cadence.allows(DAY + SECOND)).isTrue();
    }
}
