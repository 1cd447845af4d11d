package dev.qtrace.diagnosing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import java.util.HashMap;
import java.util.Map;

/** The report gives the shares in which three causes were planted in a pool's slow tasks. */
class SlowTasksIT {
    private static final String PROGRAM = "dev.qtrace.programs.diagnosing.ThreeCauses";

    @OnOldestAndNewestJvm
    void fromTheStart(Jvm jvm) {
        try (Fork fork = Launch.program(jvm, PROGRAM).start().awaitStdout("ready")) {
            assertShares(fork);
        }
    }

    @OnOldestAndNewestJvm
    void afterAnAttach(Jvm jvm) {
        try (Fork fork = Launch.program(jvm, PROGRAM).withoutAgent().start().awaitStdout("ready")) {
            assertShares(Attach.to(fork, ""));
        }
    }

    private static void assertShares(Fork fork) {
        fork.awaitTrace("a timed task", trace -> !trace.records("task").isEmpty());
        JsonNode pools = fork.send("")
                .awaitStdout("done")
                .finish()
                .succeeded()
                .report()
                .json()
                .get("pools");

        assertThat(pools).hasSize(1);
        assertThat(pools.at("/0/latencyNanos/p50").asLong()).isBetween(4_000_000L, 75_000_000L);
        assertThat(pools.at("/0/latencyNanos/p99").asLong()).isGreaterThan(250_000_000L);
        Map<String, Double> shares = new HashMap<>();
        pools.at("/0/slowTasks")
                .forEach(part -> shares.merge(
                        part.get("spent").asText() + " "
                                + part.get("method").asText().replace(PROGRAM + ".", ""),
                        part.get("share").asDouble(),
                        Double::sum));
        Map.of("lock stock", 0.5, "io price", 0.3, "pool save", 0.2)
                .forEach((cause, planted) -> assertThat(shares.getOrDefault(cause, 0.0))
                        .as("%s in %s", cause, shares)
                        .isCloseTo(planted, within(0.1)));
    }
}
