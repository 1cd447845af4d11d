package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.PerJvm;
import dev.qtrace.kit.Trace;
import java.util.List;

/** What the trace says about queues whose history is known. */
class FactsIT {
    private static final PerJvm<Fork> FACTS = new PerJvm<>(jvm -> {
        try (Fork fork = Programs.launch(jvm, "Facts").start()) {
            return fork.awaitStdout("ready=true")
                    .awaitTrace("a lost race", FactsIT::hasLostRace)
                    .send("stop racing")
                    .awaitTrace("a held element", trace -> trace.has("held"))
                    .awaitTrace("the pending orders", FactsIT::showsFiftyOrders)
                    .send("go on")
                    .awaitStdout("pendingOrders.most")
                    .finish()
                    .succeeded();
        }
    });

    @OnEachJvm
    void theHeaderDescribesTheJvm(Jvm jvm) {
        Fork fork = FACTS.on(jvm);
        JsonNode header = fork.trace().records().get(0);

        assertThat(header.get("pid").asLong()).isEqualTo(fork.pid());
        assertThat(header.get("java").asText()).startsWith(jvm.feature() == 8 ? "1.8" : "" + jvm.feature());
        assertThat(header.get("detail").asText()).isEqualTo("waits");
        assertThat(header.path("main").asText()).isEqualTo(Programs.PACKAGE + "Facts");
        assertThat(header.has("attached")).isFalse();
        assertThat(fork.trace().records("end"))
                .extracting(end -> end.get("reason").asText())
                .containsExactly("exit");
    }

    @OnEachJvm
    void namesAQueueAfterItsFieldAndKnowsTheLineThatMadeIt(Jvm jvm) {
        JsonNode row = row(jvm, "<init>");

        assertThat(row.get("name").asText()).contains("pendingOrders");
        assertThat(row.get("class").asText()).isEqualTo("java.util.concurrent.ArrayBlockingQueue");
        assertThat(row.get("capacity").asLong()).isEqualTo(64);
        assertThat(row.get("createdAt").asText())
                .isEqualTo(Programs.PACKAGE + "Facts.<init>:"
                        + Programs.printedNumber(FACTS.on(jvm), "pendingOrders.line"));
    }

    @OnEachJvm
    void recordsWhereEachProducerAndConsumerCalls(Jvm jvm) {
        Trace trace = FACTS.on(jvm).trace();

        assertThat(trace.records("site", queue(jvm, "<init>")))
                .extracting(site -> String.join(
                        " ",
                        trace.threadName(site, "thread"),
                        site.get("role").asText(),
                        site.get("op").asText(),
                        firstFrameOutsideTheJdk(trace.frames(site))))
                .containsOnly(
                        "order-taker producer put " + Programs.PACKAGE + "Facts.takeOrders",
                        "order-shipper consumer take " + Programs.PACKAGE + "Facts.shipOrders");
    }

    @OnEachJvm
    void saysWhereTheApplicationsClassesCameFrom(Jvm jvm) {
        assertThat(FACTS.on(jvm).trace().records("origin")).anySatisfy(origin -> {
            assertThat(origin.get("package").asText() + ".").isEqualTo(Programs.PACKAGE);
            assertThat(origin.get("source").asText()).isEqualTo("programs");
            assertThat(origin.has("directory")).isTrue();
        });
    }

    @OnEachJvm
    void followsTheDepthOverTime(Jvm jvm) {
        assertThat(FACTS.on(jvm).trace().records("interval", queue(jvm, "<init>")))
                .extracting(interval -> interval.path("depth").asInt(-1))
                .contains(50)
                .endsWith(0);
        assertThat(row(jvm, "<init>").get("maxDepth").asLong()).isEqualTo(50);
    }

    @OnEachJvm
    void samplesTheTimeInQueue(Jvm jvm) {
        long least = Programs.printedNumber(FACTS.on(jvm), "pendingOrders.least");
        long most = Programs.printedNumber(FACTS.on(jvm), "pendingOrders.most");

        assertThat(FACTS.on(jvm).trace().records("timeInQueue", queue(jvm, "<init>")))
                .isNotEmpty()
                .allSatisfy(
                        sample -> assertThat(sample.get("duration").asLong()).isBetween(least, most));
        assertThat(row(jvm, "<init>").at("/timeInQueueNanos/max").asLong()).isBetween(least, most);
    }

    @OnEachJvm
    void countsRemovalsApartBulkOnesIncluded(Jvm jvm) {
        Trace trace = FACTS.on(jvm).trace();
        JsonNode queue = queue(jvm, "removals");

        assertThat(List.of("enqueued", "dequeued", "removed", "sizeCalls", "capacityChecks"))
                .extracting(count -> trace.total(queue, count))
                .containsExactly(8L, 0L, 7L, 2L, 1L);
        assertThat(trace.records("interval", queue))
                .extracting(interval -> interval.path("depth").asInt(-1))
                .endsWith(1);
    }

    @OnEachJvm
    void countsADrainIntoAnotherQueueOnBoth(Jvm jvm) {
        assertThat(row(jvm, "drainSource").get("dequeued").asLong()).isEqualTo(4);
        assertThat(row(jvm, "drainTarget").get("enqueued").asLong()).isEqualTo(4);
    }

    @OnEachJvm
    void countsNothingForACallThatThrowsAndGoesOnCounting(Jvm jvm) {
        JsonNode row = row(jvm, "throwingCalls");

        assertThat(List.of("enqueued", "dequeued", "failedOffers", "emptyPolls"))
                .extracting(count -> row.get(count).asLong())
                .containsExactly(1L, 1L, 0L, 0L);
    }

    @OnEachJvm
    void findsTheRealDepthOfADeserializedQueue(Jvm jvm) {
        Trace trace = FACTS.on(jvm).trace();

        assertThat(trace.queues())
                .filteredOn(queue -> queue.path("capacity").asInt() == 77 && trace.total(queue, "dequeued") == 1)
                .singleElement()
                .satisfies(copy -> assertThat(trace.records("interval", copy))
                        .extracting(interval -> interval.path("depth").asInt(-1))
                        .endsWith(2));
    }

    @OnEachJvm
    void countsWhatASubclassEvictsDuringAnOffer(Jvm jvm) {
        Trace trace = FACTS.on(jvm).trace();
        JsonNode queue = queue(jvm, "evicting");

        assertThat(trace.total(queue, "enqueued")).isEqualTo(10);
        assertThat(trace.total(queue, "dequeued") + trace.total(queue, "removed"))
                .isEqualTo(6);
    }

    @OnEachJvm
    void recordsAWaitInsideAWrapperOnceAndTiesTheTwoQueuesTogether(Jvm jvm) {
        Trace trace = FACTS.on(jvm).trace();
        List<JsonNode> queues = trace.queuesCreatedIn("Facts.wrapped(");

        assertThat(queues).hasSize(2).allMatch(queue -> trace.total(queue, "dequeued") == 1);
        assertThat(queues).filteredOn(queue -> queue.has("within")).hasSize(1);
        assertThat(trace.records("wait"))
                .filteredOn(wait -> trace.threadName(wait, "thread").equals("unwrapper"))
                .extracting(wait -> wait.get("reason").asText())
                .containsOnlyOnce("empty");
    }

    @OnEachJvm
    void countsUncontendedCasesWithoutFailures(Jvm jvm) {
        Trace trace = FACTS.on(jvm).trace();
        JsonNode queue = queue(jvm, "uncontendedCas");

        // One CAS links each element, and at most one more moves the tail.
        assertThat(trace.total(queue, "casAttempts")).isBetween(1000L, 2000L);
        assertThat(row(jvm, "uncontendedCas").get("casFailures").asLong()).isZero();
        assertThat(trace.records("cas", queue))
                .isNotEmpty()
                .allMatch(cas -> cas.get("site").asText().startsWith("ConcurrentLinkedQueue.offer:"));
    }

    @OnEachJvm
    void countsLostCasesExactly(Jvm jvm) {
        Trace trace = FACTS.on(jvm).trace();
        JsonNode queue = queue(jvm, "lostCas");

        assertThat(trace.total(queue, "casAttempts")).isEqualTo(30);
        assertThat(row(jvm, "lostCas").get("casFailures").asLong()).isEqualTo(10);
        assertThat(sum(trace.records("cas", queue), "attempts")).isEqualTo(30);
        assertThat(sum(trace.records("cas", queue), "failures")).isEqualTo(10);
    }

    @OnEachJvm
    void sharesOutTheCasFailuresOfARealRaceAmongSites(Jvm jvm) {
        Trace trace = FACTS.on(jvm).trace();
        JsonNode queue = queue(jvm, "contendedCas");

        assertThat(row(jvm, "contendedCas").get("casFailures").asLong())
                .isPositive()
                .isLessThan(trace.total(queue, "casAttempts"));
        assertThat(sum(trace.records("cas", queue), "failures")).isEqualTo(trace.total(queue, "casFailures"));
    }

    @OnEachJvm
    void recordsTheExceptionThatKilledAConsumerAndLeavesItsHandlerWorking(Jvm jvm) {
        Trace trace = FACTS.on(jvm).trace();

        assertThat(trace.records("death"))
                .filteredOn(death -> trace.threadName(death, "thread").equals("parser"))
                .extracting(death -> death.path("exception").asText())
                .containsExactly("java.lang.NumberFormatException");
        assertThat(Programs.printed(FACTS.on(jvm))).containsEntry("parser.handled", "true");
    }

    @OnEachJvm
    void recordsWhoHoldsAPooledElementUntilItComesBack(Jvm jvm) {
        Trace trace = FACTS.on(jvm).trace();
        List<JsonNode> held = trace.records("held", queue(jvm, "resourcePool"));

        assertThat(held).allMatch(record -> trace.threadName(record, "thread").equals("main"));
        assertThat(trace.frames(held.get(0))).anyMatch(frame -> frame.contains("Facts.borrowConnection("));
        assertThat(held)
                .extracting(record -> record.has("returned"))
                .startsWith(false)
                .endsWith(true);
    }

    @OnEachJvm
    void keepsItsOwnFramesThreadsAndQueuesOutOfTheTrace(Jvm jvm) {
        assertThat(FACTS.on(jvm).trace().records())
                .extracting(JsonNode::toString)
                .noneMatch(line ->
                        line.replace("dev.qtrace.programs.", "").matches("(?i).*(qtrace|\"org.objectweb|jackson).*"));
    }

    private static boolean hasLostRace(Trace trace) {
        return trace.queuesCreatedIn("Facts.contendedCas(").stream()
                .anyMatch(queue -> trace.total(queue, "casFailures") > 0);
    }

    private static boolean showsFiftyOrders(Trace trace) {
        return trace.queuesCreatedIn("Facts.<init>(").stream()
                .flatMap(queue -> trace.records("interval", queue).stream())
                .anyMatch(interval -> interval.path("depth").asInt() == 50);
    }

    private static String firstFrameOutsideTheJdk(List<String> frames) {
        return frames.stream()
                .filter(frame -> !frame.startsWith("java."))
                .map(frame -> frame.substring(0, frame.indexOf('(')))
                .findFirst()
                .orElse("");
    }

    private static long sum(List<JsonNode> records, String field) {
        return records.stream().mapToLong(record -> record.path(field).asLong()).sum();
    }

    private static JsonNode queue(Jvm jvm, String method) {
        return Subjects.queue(FACTS.on(jvm).trace(), "Facts." + method);
    }

    private static JsonNode row(Jvm jvm, String method) {
        return FACTS.on(jvm).report().queue(queue(jvm, method).get("id").asLong());
    }
}
