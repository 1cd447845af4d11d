package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.PerJvm;
import dev.qtrace.kit.Trace;

/** The pools of HikariCP, commons-pool2 and Tomcat. */
class LibraryPoolsIT {
    private static final PerJvm<Fork> POOLS = new PerJvm<>(jvm ->
            Libraries.addPools(Programs.launch(jvm, "LibraryPools"), jvm).run().succeeded());

    @OnEachJvm
    void countsHikarisBorrowsAlsoOnTheFastPathAndRecordsTheWait(Jvm jvm) {
        Trace trace = POOLS.on(jvm).trace();
        JsonNode bag = trace.queues().stream()
                .filter(queue -> queue.get("class").asText().endsWith(".ConcurrentBag"))
                .findFirst()
                .orElseThrow();

        assertThat(trace.total(bag, "enqueued")).isEqualTo(103);
        assertThat(trace.total(bag, "dequeued")).isEqualTo(102);
        assertThat(trace.total(bag, "failedOffers")).isZero();
        assertThat(trace.queues())
                .filteredOn(queue -> queue.path("within").equals(bag.get("id")))
                .singleElement()
                .satisfies(handoff -> assertMainEndedAWait(trace, handoff, "bag-borrower"));
    }

    @OnEachJvm
    void countsAnObjectPoolsBorrowsAndRecordsTheWait(Jvm jvm) {
        Trace trace = POOLS.on(jvm).trace();
        JsonNode deque = Subjects.queue(trace, "LibraryPools.commonsPool");

        assertThat(trace.total(deque, "enqueued")).isEqualTo(103);
        assertThat(trace.total(deque, "dequeued")).isEqualTo(102);
        assertMainEndedAWait(trace, deque, "pool-borrower");
    }

    @OnEachJvm
    void countsTomcatsTasksOnceAndNamesTheQueueAfterItsThreads(Jvm jvm) {
        Fork fork = POOLS.on(jvm);
        JsonNode row = fork.report().queueCreatedAt("LibraryPools.tomcatExecutor:");

        assertThat(Programs.printedNumber(fork, "tomcat.queued")).isEqualTo(30);
        assertThat(row.get("enqueued").asLong()).isEqualTo(30);
        assertThat(row.get("dequeued").asLong()).isEqualTo(30);
        assertThat(row.get("maxDepth").asLong()).isEqualTo(30);
        assertThat(row.get("name").asText()).contains("http-exec");
    }

    private static void assertMainEndedAWait(Trace trace, JsonNode queue, String thread) {
        assertThat(trace.records("wait", queue))
                .filteredOn(wait -> wait.get("duration").asLong() >= 100_000_000)
                .extracting(wait -> trace.threadName(wait, "thread") + " "
                        + wait.get("reason").asText() + " " + trace.threadName(wait, "wokenBy"))
                .containsExactly(thread + " empty main");
    }
}
