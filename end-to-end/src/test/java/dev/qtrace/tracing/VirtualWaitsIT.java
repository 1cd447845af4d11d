package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.Trace;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A wait leads to its owner whether either thread is virtual or not. */
class VirtualWaitsIT {
    private static final List<String> WAITERS = List.of("monitor", "lock", "readers", "join").stream()
            .flatMap(wait -> List.of("virtual " + wait, "platform " + wait).stream())
            .toList();

    @OnEachJvm(from = 21)
    void aVirtualOwnerIsNamedNotItsCarrier(Jvm jvm) {
        assertOwnerIsNamed(jvm, true);
    }

    @OnEachJvm(from = 21)
    void soIsAPlatformOne(Jvm jvm) {
        assertOwnerIsNamed(jvm, false);
    }

    private static void assertOwnerIsNamed(Jvm jvm, boolean virtual) {
        // Joining a platform thread is a wait on its monitor, and only Java 25 tells which one a virtual thread waits
        // on.
        List<String> waiters = WAITERS.stream()
                .filter(name -> virtual || jvm.feature() >= 25 || !name.equals("virtual join"))
                .toList();
        try (Fork fork = Programs.launch(jvm, "VirtualWaits", virtual)
                .jvmOptions("-Djdk.virtualThreadScheduler.parallelism=6")
                .start()) {
            fork.awaitTrace("an owner for each waiter", trace -> {
                Map<String, JsonNode> stays = lastStays(trace);
                return stays.containsKey("listener")
                        && waiters.stream()
                                .allMatch(name -> stays.containsKey(name)
                                        && stays.get(name).has("owner"));
            });

            Trace trace = fork.finish().succeeded().trace();
            Map<String, JsonNode> stays = lastStays(trace);

            assertThat(waiters)
                    .extracting(name -> trace.threadName(stays.get(name), "owner"))
                    .containsOnly("owner");
            assertThat(stays.get("virtual monitor").get("state").asText()).isEqualTo("BLOCKED");
            if (jvm.feature() >= 25 || !virtual) {
                assertThat(blockerOf(trace, stays.get("virtual monitor")))
                        .isEqualTo(blockerOf(trace, stays.get("platform monitor")));
            }
            if (jvm.feature() >= 25) {
                assertThat(blockerOf(trace, stays.get("listener")).get("class").asText())
                        .endsWith(".Mailbox");
            }
        }
    }

    private static Map<String, JsonNode> lastStays(Trace trace) {
        Map<String, JsonNode> stays = new HashMap<>();
        trace.records("stay").forEach(stay -> stays.put(trace.threadName(stay, "thread"), stay));
        return stays;
    }

    private static JsonNode blockerOf(Trace trace, JsonNode stay) {
        return trace.records("blocker").stream()
                .filter(blocker -> blocker.get("id").equals(stay.get("on")))
                .findFirst()
                .orElseThrow();
    }
}
