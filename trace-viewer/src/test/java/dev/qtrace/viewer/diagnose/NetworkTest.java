package dev.qtrace.viewer.diagnose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.render.text.Headline;
import dev.qtrace.viewer.report.TraceDiagnosis;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Faults that are planted in random queueing networks must be found, each once, and nothing else. */
@ParameterizedClass
@MethodSource("seeds")
class NetworkTest {
    private final Random random;
    private final Network network;

    NetworkTest(int seed) {
        random = new Random(seed * 7919L);
        network = new Network(random);
    }

    static IntStream seeds() {
        return IntStream.range(0, 12);
    }

    private Network.Stage anyOf(List<Network.Stage> stages) {
        return stages.get(random.nextInt(stages.size()));
    }

    private List<Finding> alarms() {
        return TraceDiagnosis.of(network.run().model()).findings().stream()
                .filter(Finding::isAlarm)
                .toList();
    }

    @Test
    void aNetworkThatKeepsUpIsClear() {
        network.pipeline(false);
        network.pipeline(false);

        assertThat(Headline.of(TraceDiagnosis.of(network.run().model())).map(Headline::clear))
                .contains(true);
    }

    @Test
    void twoCausesAtOnceAreTwoFindings() {
        String one = anyOf(network.pipeline(false)).slow(2_000, Network.LENGTH, 3);
        String other = anyOf(network.pipeline(false)).slow(4_000, Network.LENGTH, 3);
        network.pipeline(false);

        assertThat(alarms())
                .allMatch(finding -> finding.severity() == Severity.CRITICAL
                        && finding.support().seen())
                .map(finding -> finding.culprit().method())
                .containsExactlyInAnyOrder(one, other);
    }

    @Test
    void aStallThatMovesIsToldWhereItIsNowAndWhereItWas() {
        List<Network.Stage> stages = network.pipeline(true);
        String earlier = anyOf(stages).slow(1_000, 5_000, 4);
        String now = anyOf(stages).slow(7_000, Network.LENGTH, 4);

        assertThat(alarms())
                .map(finding -> finding.severity() + " " + finding.culprit().method())
                .containsExactly("CRITICAL " + now, "WARNING " + earlier);
    }

    @Test
    void theSecondCauseInOneStageStaysVisible() {
        Network.Stage stage = anyOf(network.pipeline(true));
        String first = stage.slow(1_000, Network.LENGTH, 4);
        String second = stage.slow(1_000, Network.LENGTH, 2);

        assertThat(alarms()).singleElement().satisfies(finding -> {
            assertThat(finding.culprit().method()).isEqualTo(first);
            assertThat(finding.support().share()).isCloseTo(0.65, within(0.1));
            assertThat(finding.evidence()).anyMatch(line -> line.startsWith("Another") && line.contains(second));
        });
    }

    @Test
    void aStallThatComesBackIsOneFindingWithACount() {
        Network.Stage stage = network.pipeline(true).get(0);
        String culprit = stage.stopsEvery(4_000);

        assertThat(alarms()).singleElement().satisfies(finding -> {
            assertThat(finding.culprit().method()).isEqualTo(culprit);
            assertThat(finding.support().occurrences()).isEqualTo(3);
            assertThat(finding.summary()).contains("That happened 3 times in 12.0 s");
        });
    }
}
