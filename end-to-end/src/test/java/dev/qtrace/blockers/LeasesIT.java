package dev.qtrace.blockers;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import java.util.List;

/** A pool that is built from a lock and collections shows who has its resources, and where they took them. */
class LeasesIT {

    @OnOldestAndNewestJvm
    void aLeaseIsWrittenOnTheBlockerOfItsPoolUntilItIsReturned(Jvm jvm) {
        try (Fork fork = Launch.program(jvm, "dev.qtrace.programs.blockers.Leaks")
                .quickStart()
                .start()) {
            fork.awaitTrace("both pools' waiters and leases", trace -> {
                Recorded soFar = new Recorded(trace);
                return !soFar.by("leaker", "lease").isEmpty()
                        && !soFar.by("heir", "lease").isEmpty()
                        && List.of("borrower", "caller-1", "caller-2").stream()
                                .noneMatch(waiter -> soFar.by(waiter, "stay").isEmpty());
            });
            fork.send("")
                    .awaitTrace(
                            "the return",
                            trace -> new Recorded(trace)
                                    .by("leaker", "lease").stream().anyMatch(lease -> lease.has("returned")));
            Recorded recorded = new Recorded(fork.finish().succeeded().trace());

            assertThat(recorded.onBlockerOf("borrower", "lease"))
                    .containsAll(recorded.by("leaker", "lease"))
                    .first()
                    .matches(lease -> recorded.isIn(lease, "Leaks.keep(") && !lease.has("returned"));
            assertThat(recorded.by("bystander", "lease"))
                    .as("a lease of another pool of that class")
                    .isEmpty();
            List<JsonNode> inherited = recorded.by("heir", "lease");
            assertThat(inherited)
                    .as("the lease that main made for a waiter")
                    .allMatch(lease -> recorded.isIn(lease, "Leaks.inherit(") && !lease.has("returned"));
            assertThat(recorded.onBlockerOf("caller-1", "lease")).containsAll(inherited);
            assertThat(recorded.blockerOf("caller-2")).isEqualTo(recorded.blockerOf("caller-1"));
            assertThat(recorded.by("main", "lease")).noneMatch(lease -> recorded.isIn(lease, ".release("));
        }
    }
}
