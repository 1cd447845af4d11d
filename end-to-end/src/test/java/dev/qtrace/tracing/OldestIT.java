package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.Trace;
import java.util.List;
import java.util.Optional;

/** An element that never leaves a short, busy queue shows while the trace runs, and no longer once it is removed. */
class OldestIT {
    private static final long SECOND = 1_000_000_000;

    @OnOldestAndNewestJvm
    void fromTheStart(Jvm jvm) {
        try (Fork fork = Programs.launch(jvm, "Starving").start().awaitStdout("ready")) {
            assertStarvedUntilRemoved(fork, List.of("priority", "deque"));
        }
    }

    @OnOldestAndNewestJvm
    void afterAnAttach(Jvm jvm) {
        try (Fork fork = Programs.launch(jvm, "Starving").withoutAgent().start().awaitStdout("ready")) {
            assertStarvedUntilRemoved(Attach.to(fork, ""), List.of("priority"));
        }
    }

    private static void assertStarvedUntilRemoved(Fork fork, List<String> orders) {
        fork.awaitTrace("the starved chore", trace -> orders.stream().allMatch(order -> isStarvedIn(trace, order)));
        fork.send("")
                .awaitTrace(
                        "three seconds after its removal",
                        trace -> removedAt(trace)
                                .filter(removed -> trace.records("tick").stream()
                                        .anyMatch(tick -> tick.get("time").asLong() > removed + 3 * SECOND))
                                .isPresent());
        Trace trace = fork.finish().succeeded().trace();

        long removed = removedAt(trace).orElseThrow();
        assertThat(trace.records("oldest"))
                .filteredOn(OldestIT::isChore)
                .allMatch(oldest -> oldest.get("time").asLong() < removed)
                .allMatch(oldest -> oldest.get("duration").asLong() >= SECOND / 2);
    }

    private static boolean isStarvedIn(Trace trace, String order) {
        return trace.queues().stream()
                .filter(queue -> queue.get("order").asText().equals(order))
                .flatMap(queue -> trace.records("oldest", queue).stream())
                .anyMatch(oldest -> isChore(oldest) && oldest.get("duration").asLong() > SECOND);
    }

    private static boolean isChore(JsonNode oldest) {
        return oldest.get("element").asText().endsWith("$Chore");
    }

    /** The program marks that time with a new queue. */
    private static Optional<Long> removedAt(Trace trace) {
        return trace.queues().stream()
                .filter(queue -> queue.path("capacity").asInt() == 77)
                .map(queue -> queue.get("time").asLong())
                .findFirst();
    }
}
