package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.PerJvm;
import dev.qtrace.kit.Trace;
import java.util.List;

/** The JDK's executors. */
class PoolsIT {
    private static final PerJvm<Fork> POOLS = new PerJvm<>(jvm -> {
        try (Fork fork = Programs.launch(jvm, "Pools")
                .jvmOptions("-Djava.util.concurrent.ForkJoinPool.common.parallelism=1")
                .start()) {
            return fork.awaitStdout("ready=true")
                    .awaitTrace("two sampled pools", PoolsIT::bothPoolsAreSampled)
                    .finish()
                    .succeeded();
        }
    });

    @OnEachJvm
    void countsAFixedPoolsTasksAndNamesItsQueueAfterItsThreads(Jvm jvm) {
        JsonNode row = row(jvm, "fixed");

        assertThat(row.get("enqueued").asLong()).isEqualTo(500);
        assertThat(row.get("dequeued").asLong()).isEqualTo(500);
        assertThat(row.get("name").asText()).contains("invoice-worker");
        assertThat(row.get("createdAt").asText()).startsWith(Programs.PACKAGE + "Pools.fixed:");
        assertThat(queue(jvm, "fixed").path("pool").asText()).isEqualTo("java.util.concurrent.ThreadPoolExecutor");
    }

    @OnEachJvm
    void namesTheTaskInsideAFutureAndWhereItWasSubmitted(Jvm jvm) {
        Trace trace = POOLS.on(jvm).trace();
        List<JsonNode> sites = trace.records("site", queue(jvm, "fixed"));

        assertThat(sites).anySatisfy(site -> {
            assertThat(site.get("role").asText()).isEqualTo("producer");
            assertThat(site.path("element").asText()).isEqualTo(Programs.PACKAGE + "Pools$Invoice");
            assertThat(trace.frames(site)).anyMatch(frame -> frame.contains("Pools.fixed("));
        });
        assertThat(sites)
                .filteredOn(site -> site.get("role").asText().equals("consumer"))
                .extracting(site -> trace.threadName(site, "thread"))
                .contains("invoice-worker-1", "invoice-worker-2", "invoice-worker-3");
    }

    @OnEachJvm
    void countsACachedPoolsHandOffsAndTheOffersThatGrewIt(Jvm jvm) {
        long threads = Programs.printedNumber(POOLS.on(jvm), "cached.threads");
        JsonNode row = row(jvm, "cached");

        assertThat(row.get("failedOffers").asLong()).isEqualTo(threads);
        assertThat(row.get("enqueued").asLong()).isEqualTo(200 - threads);
        assertThat(row.get("dequeued").asLong()).isEqualTo(200 - threads);
        assertThat(POOLS.on(jvm).trace().total(queue(jvm, "cached"), "rejected"))
                .isZero();
    }

    @OnEachJvm
    void countsScheduledAndCancelledTasksAndCallsTheWaitADelay(Jvm jvm) {
        JsonNode row = row(jvm, "scheduled");

        assertThat(row.get("enqueued").asLong()).isEqualTo(101);
        assertThat(row.get("dequeued").asLong()).isEqualTo(100);
        assertThat(row.get("name").asText()).contains("reminder");
        assertThat(row.at("/waitNanos/delay").asLong()).isPositive();
        assertThat(POOLS.on(jvm).trace().total(queue(jvm, "scheduled"), "removed"))
                .isEqualTo(1);
    }

    @OnEachJvm
    void countsRejectedTasksAndNamesThePolicy(Jvm jvm) {
        JsonNode queue = queue(jvm, "rejecting");

        assertThat(Programs.printedNumber(POOLS.on(jvm), "rejecting.rejected")).isEqualTo(7);
        assertThat(POOLS.on(jvm).trace().total(queue, "rejected")).isEqualTo(7);
        assertThat(queue.path("rejectPolicy").asText()).endsWith("$AbortPolicy");
        assertThat(row(jvm, "rejecting").get("maxDepth").asLong()).isEqualTo(4);
    }

    @OnEachJvm
    void recordsTheExceptionThatAFutureSwallowed(Jvm jvm) {
        Trace trace = POOLS.on(jvm).trace();

        assertThat(trace.records("death"))
                .filteredOn(death -> death.get("kind").asText().equals("task"))
                .singleElement()
                .satisfies(death -> {
                    assertThat(trace.threadName(death, "thread")).isEqualTo("importer-1");
                    assertThat(death.path("message").asText()).isEqualTo("import failed");
                    assertThat(death.path("cause").asText()).isEqualTo("java.io.IOException");
                    assertThat(trace.frames(death).get(0)).contains("Pools.importFile(");
                });
    }

    @OnEachJvm
    void samplesTheDepthOfForkJoinPoolsTheCommonOneIncluded(Jvm jvm) {
        Fork fork = POOLS.on(jvm);

        assertThat(forkJoinPools(fork.trace()))
                .extracting(pool -> fork.report()
                        .queue(pool.get("id").asLong())
                        .get("maxDepth")
                        .asLong())
                .containsExactlyInAnyOrder(40L, 25L);
    }

    private static boolean bothPoolsAreSampled(Trace trace) {
        return forkJoinPools(trace).stream()
                        .filter(pool -> trace.records("interval", pool).stream()
                                .anyMatch(interval -> List.of(25, 40)
                                        .contains(interval.path("depth").asInt())))
                        .count()
                == 2;
    }

    private static List<JsonNode> forkJoinPools(Trace trace) {
        return trace.queues().stream().filter(queue -> queue.has("depthOnly")).toList();
    }

    private static JsonNode queue(Jvm jvm, String method) {
        return Subjects.queue(POOLS.on(jvm).trace(), "Pools." + method);
    }

    private static JsonNode row(Jvm jvm, String method) {
        return POOLS.on(jvm).report().queue(queue(jvm, method).get("id").asLong());
    }
}
