package dev.qtrace.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Trace;
import org.junit.jupiter.api.Test;

class RedeployIT {
    private static final int DEPLOYMENTS = 3;

    @Test
    void theLoaderOfARedeployedWebApplicationIsCollected() {
        Fork fork = Outcome.launch("Redeploy", Built.PROGRAMS_11, DEPLOYMENTS)
                .libraries("tomcat-embed-core", "tomcat-annotations-api")
                .run()
                .succeeded();

        assertThat(fork.stdout().lines())
                .containsExactly("served", "served", "served", "3 loaders collected, 3 queues kept");
        assertThat(fork.stderr()).doesNotContain("qtrace");
        assertThat(enqueued(fork.trace(), "$OrderQueue")).isEqualTo(DEPLOYMENTS);
        assertThat(enqueued(fork.trace(), "$HomeMadeQueue")).isEqualTo(DEPLOYMENTS);
        assertThat(new Outcome(fork).endings()).containsExactly("exit");
    }

    private static long enqueued(Trace trace, String classSuffix) {
        return trace.queues().stream()
                .filter(queue -> queue.path("class").asText().endsWith(classSuffix))
                .mapToLong(queue -> trace.total(queue, "enqueued"))
                .sum();
    }
}
