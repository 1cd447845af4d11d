package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.PerJvm;
import dev.qtrace.kit.Trace;
import java.util.List;
import java.util.stream.Stream;

/** Counts stay right when elements move, or are refused, by other ways than a plain offer or poll. */
class SideDoorsIT {
    private static final PerJvm<Trace> TRACE = new PerJvm<>(jvm -> {
        try (Fork fork = Libraries.addTomcat(Programs.launch(jvm, "SideDoors"), jvm)
                .libraries("jctools-core")
                .jvmOptions("-Xverify:all")
                .start()) {
            return fork.awaitTrace("all removals", trace -> sum(removals(trace)) >= 5 * 95 + 2 * 60)
                    .finish()
                    .succeeded()
                    .trace();
        }
    });

    @OnEachJvm
    void whatLeavesThroughAnIteratorOrInBulkIsRemovedAndNotDequeued(Jvm jvm) {
        Trace trace = TRACE.on(jvm);

        assertThat(removals(trace)).containsExactlyInAnyOrder(95L, 95L, 95L, 95L, 95L, 60L, 60L);
        assertThat(trace.queuesCreatedIn("SideDoors.purges(")).allSatisfy(queue -> {
            assertThat(totals(trace, queue, "enqueued", "dequeued")).containsExactly(100L, 5L);
            assertThat(trace.records("activity", queue))
                    .allMatch(share -> trace.threadName(share, "thread").equals("main"));
        });
    }

    @OnEachJvm
    void aDrainOrFillThatNeverReturnsIsCountedOnce(Jvm jvm) {
        Trace trace = TRACE.on(jvm);
        for (String method : List.of("SideDoors.ownLoops(", "SideDoors.delegatedLoops(")) {
            JsonNode queue = trace.queueCreatedIn(method);

            assertThat(totals(trace, queue, "enqueued", "dequeued", "failedOffers", "retriedOffers", "emptyPolls"))
                    .as(method)
                    .containsExactly(16L, 16L, 2L, 1L, 1L);
            assertThat(trace.records("site", queue))
                    .extracting(site -> trace.threadName(site, "thread") + " "
                            + site.get("role").asText())
                    .contains("filler producer", "drainer consumer");
        }
    }

    @OnEachJvm
    void aTaskThatTomcatRefusesIsOneFailedOfferAndOneRejection(Jvm jvm) {
        Trace trace = TRACE.on(jvm);
        for (String method : List.of("SideDoors.throwingPool(", "SideDoors.discardingPool(")) {
            assertThat(totals(trace, trace.queueCreatedIn(method), "failedOffers", "retriedOffers", "rejected"))
                    .as(method)
                    .containsExactly(20L, 0L, 20L);
        }
    }

    @OnEachJvm
    void atTheEndNoMoreHasComeOutThanWentIn(Jvm jvm) {
        Trace trace = TRACE.on(jvm);

        assertThat(totals(trace, trace.queueCreatedIn("SideDoors.unfinishedFill("), "enqueued", "dequeued"))
                .containsExactly(2L, 2L);
    }

    private static List<Long> removals(Trace trace) {
        return trace.queuesCreatedIn("SideDoors.purges(").stream()
                .map(queue -> trace.total(queue, "removed"))
                .toList();
    }

    private static long sum(List<Long> numbers) {
        return numbers.stream().mapToLong(Long::longValue).sum();
    }

    private static List<Long> totals(Trace trace, JsonNode queue, String... counts) {
        return Stream.of(counts).map(count -> trace.total(queue, count)).toList();
    }
}
