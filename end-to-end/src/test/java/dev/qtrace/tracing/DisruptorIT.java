package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.PerJvm;
import dev.qtrace.kit.Trace;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** LMAX Disruptor 3 and 4, directly and under log4j2's asynchronous loggers. */
class DisruptorIT {
    private static final Map<Integer, PerJvm<Fork>> RINGS =
            Map.of(3, new PerJvm<>(jvm -> run(jvm, "disruptor-3")), 4, new PerJvm<>(jvm -> run(jvm, "disruptor")));

    private static Fork run(Jvm jvm, String library) {
        try (Fork fork = Programs.launch(jvm, "Rings", runsLog4j(jvm))
                .libraries(library, "log4j-api", "log4j-core")
                .jvmOptions(
                        "-Dlog4j2.contextSelector=org.apache.logging.log4j.core.async.AsyncLoggerContextSelector",
                        "-Dlog4j2.asyncLoggerRingBufferSize=2048")
                .start()) {
            return fork.awaitStdout("stalled=true")
                    .awaitTrace("three waiting producers", trace -> waitingProducers(trace) == 3)
                    .awaitTrace("a chain that has stood still", DisruptorIT::chainHasStoodStill)
                    .finish()
                    .succeeded();
        }
    }

    private static boolean runsLog4j(Jvm jvm) {
        return jvm.hasModule("java.desktop");
    }

    static Stream<Arguments> versions() {
        return Jvm.oldestAndNewest().stream()
                .flatMap(jvm -> (jvm.feature() < 11 ? Stream.of(3) : Stream.of(3, 4))
                        .map(version -> Arguments.of(jvm, version)));
    }

    @ParameterizedTest(name = "{0}, Disruptor {1}")
    @MethodSource("versions")
    void countsEventsAndKnowsCapacityAndDepth(Jvm jvm, int version) {
        Fork fork = RINGS.get(version).on(jvm);
        for (String method : List.of("blockingMultiProducer", "sleepingSingleProducer")) {
            JsonNode row =
                    fork.report().queue(ring(fork.trace(), method).get("id").asLong());

            assertThat(row.get("capacity").asLong()).isEqualTo(16);
            assertThat(row.get("enqueued").asLong()).as("%s", row).isEqualTo(1000);
            assertThat(row.get("dequeued").asLong()).as("%s", row).isEqualTo(1000);
            // A producer that wants three slots waits while two are free.
            assertThat(row.get("maxDepth").asLong()).as("%s", row).isBetween(14L, 16L);
        }
    }

    @ParameterizedTest(name = "{0}, Disruptor {1}")
    @MethodSource("versions")
    void recordsWaitsOnFullAndOnEmpty(Jvm jvm, int version) {
        Trace trace = RINGS.get(version).on(jvm).trace();

        assertThat(longWaits(trace, "blockingMultiProducer"))
                .contains("blocking-handler-1 empty", "blocking-producer-0 full", "blocking-producer-1 full");
        assertThat(longWaits(trace, "sleepingSingleProducer"))
                .contains("sleeping-handler-1 empty", "sleeping-producer-0 full");
    }

    @ParameterizedTest(name = "{0}, Disruptor {1}")
    @MethodSource("versions")
    void countsARefusedEvent(Jvm jvm, int version) {
        Fork fork = RINGS.get(version).on(jvm);

        assertThat(Programs.printed(fork)).containsEntry("blocking.accepted", "false");
        assertThat(fork.trace().total(ring(fork.trace(), "blockingMultiProducer"), "failedOffers"))
                .isEqualTo(1);
    }

    @ParameterizedTest(name = "{0}, Disruptor {1}")
    @MethodSource("versions")
    void countsTheLinesOfAnAsynchronousLogger(Jvm jvm, int version) {
        assumeTrue(runsLog4j(jvm), "log4j2 needs the module java.desktop");
        Fork fork = RINGS.get(version).on(jvm);

        assertThat(fork.stdout().lines().filter(line -> line.matches(".*line \\d+")))
                .hasSize(1000);
        assertThat(fork.report().queues())
                .filteredOn(row -> row.get("capacity").asLong() == 2048)
                .singleElement()
                .satisfies(row -> {
                    assertThat(row.get("enqueued").asLong()).isEqualTo(1000);
                    assertThat(row.get("dequeued").asLong()).isEqualTo(1000);
                });
    }

    @ParameterizedTest(name = "{0}, Disruptor {1}")
    @MethodSource("versions")
    void handlersThatWaitForAnotherDoNotMakeTheRingEmpty(Jvm jvm, int version) {
        Trace trace = RINGS.get(version).on(jvm).trace();

        JsonNode longest = trace.records("interval", ring(trace, "Rings.chained")).stream()
                .filter(interval -> interval.path("depth").asLong() == 1)
                .max(Comparator.comparing(interval -> interval.get("duration").asLong()))
                .orElseThrow();

        assertThat(longest.has("emptyNanos") || longest.has("waitingEmpty"))
                .as("%s", longest)
                .isFalse();
        assertThat(trace.records("activity", ring(trace, "Rings.chained")))
                .as("the handlers' own shares")
                .anyMatch(share -> share.path("emptyNanos").asLong() >= 1_000_000_000);
    }

    @ParameterizedTest(name = "{0}, Disruptor {1}")
    @MethodSource("versions")
    void aPollerIsAConsumer(Jvm jvm, int version) {
        Trace trace = RINGS.get(version).on(jvm).trace();
        JsonNode ring = ring(trace, "Rings.polled");

        assertThat(trace.total(ring, "emptyPolls")).isEqualTo(1);
        assertThat(trace.records("site", ring))
                .anyMatch(site -> site.get("role").asText().equals("consumer")
                        && site.get("op").asText().equals("poll")
                        && trace.threadName(site, "thread").equals("poller"));
    }

    private static boolean chainHasStoodStill(Trace trace) {
        return trace.records("open").stream()
                .anyMatch(wait -> trace.threadName(wait, "thread").startsWith("chained-handler")
                        && wait.get("duration").asLong() >= 1_000_000_000);
    }

    private static JsonNode ring(Trace trace, String method) {
        List<JsonNode> rings = trace.queuesCreatedIn(method + "(").stream()
                .filter(queue -> queue.get("class").asText().endsWith("Sequencer"))
                .toList();
        assertThat(rings).as("rings created in %s", method).hasSize(1);
        return rings.get(0);
    }

    private static long waitingProducers(Trace trace) {
        return trace.records("open").stream()
                .filter(wait -> wait.get("reason").asText().equals("full"))
                .map(wait -> wait.get("thread"))
                .distinct()
                .count();
    }

    /** A wait that spins and parks a thousand times is still one wait. */
    private static List<String> longWaits(Trace trace, String method) {
        return trace.records("wait", ring(trace, method)).stream()
                .filter(wait -> wait.get("duration").asLong() >= 100_000_000)
                .map(wait -> trace.threadName(wait, "thread") + " "
                        + wait.get("reason").asText())
                .toList();
    }
}
