package dev.qtrace.blockers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnEachJvm;
import java.util.function.Predicate;

/** Virtual threads that get no carrier wait on a blocker, and the one that keeps the carrier has a lease there. */
class CarriersIT {

    @OnEachJvm(from = 21)
    void fromTheStart(Jvm jvm) {
        try (Fork fork = launch(jvm).start().awaitStdout("ready")) {
            assertCarriers(fork);
        }
    }

    @OnEachJvm(from = 21)
    void afterAnAttach(Jvm jvm) {
        try (Fork fork = launch(jvm).withoutAgent().start().awaitStdout("ready")) {
            assertCarriers(Attach.to(fork, ""));
        }
    }

    private static Launch launch(Jvm jvm) {
        return Launch.program(jvm, "dev.qtrace.programs.blockers.Carriers")
                .jvmOptions("-Djdk.virtualThreadScheduler.parallelism=1")
                .quickStart();
    }

    private static void assertCarriers(Fork fork) {
        await(
                fork,
                "the hog",
                soFar -> !soFar.by("hog", "lease").isEmpty()
                        && !soFar.by("hog", "sample").isEmpty());
        await(fork, "the crowd", soFar -> soFar.by("crowd", "stay").size() >= 32);
        await(
                fork.send(""),
                "the lock's owner, runnable behind the crowd",
                soFar -> soFar.by("owner", "stay").stream()
                        .anyMatch(stay -> stay.get("state").asText().equals("RUNNABLE")));
        await(
                fork.send(""),
                "the end of the lease",
                soFar -> soFar.by("hog", "lease").stream().anyMatch(lease -> lease.has("returned")));
        Recorded recorded = new Recorded(fork.finish().succeeded().trace());

        assertThat(recorded.blockerOf("crowd").get("kind").asText()).isEqualTo("carrier");
        assertThat(recorded.blockerOf("owner")).isEqualTo(recorded.blockerOf("crowd"));
        assertThat(recorded.onBlockerOf("crowd", "lease")).containsAll(recorded.by("hog", "lease"));
        assertThat(recorded.by("crowd", "stay"))
                .filteredOn(stay -> stay.has("open"))
                .hasSize(32);
        assertThat(recorded.by("hog", "sample"))
                .anyMatch(sample -> recorded.isIn(sample, "Carriers.compute(") && !sample.has("on"));
    }

    private static void await(Fork fork, String description, Predicate<Recorded> state) {
        fork.awaitTrace(description, trace -> state.test(new Recorded(trace)));
    }
}
