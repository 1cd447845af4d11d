package dev.qtrace.survey;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.PerJvm;
import dev.qtrace.kit.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What an attach finds of stalls in which nothing moves any more, and that finding it leaves no mark. */
class SurveyIT {
    private static final PerJvm<Fork> STANDSTILL = new PerJvm<>(jvm -> {
        Launch launch = Surveyed.launch(jvm, "Standstill").withoutAgent().jvmOptions("-verbose:class");
        try (Fork fork = (jvm.feature() < 21 ? launch : launch.jvmOptions("-XX:+EnableDynamicAgentLoading")).start()) {
            Surveyed.attach(fork, Surveyed.PATIENT)
                    .awaitTrace("the survey's answers", trace -> new Surveyed(trace).hasAllOfStandstill());
            return fork.send("collect").awaitStdout("collected=").finish().succeeded();
        }
    });

    private static Surveyed standstill(Jvm jvm) {
        return new Surveyed(STANDSTILL.on(jvm).trace());
    }

    @OnEachJvm
    void findsUntouchedQueuesWithTheirNamesDepthsAndCapacities(Jvm jvm) {
        Surveyed found = standstill(jvm);
        JsonNode audit = found.at("Orders.audit");

        assertThat(found.depth(audit)).isEqualTo(6);
        assertThat(audit.get("capacity").asInt()).isEqualTo(90);
        assertThat(audit.get("owner").asText()).isEqualTo("dev.qtrace.programs.survey.Standstill$Orders");
        assertThat(audit.get("via").asText()).isEqualTo("Standstill.BEANS[]");
        assertThat(found.allAt("Orders.retries")).hasSize(1);
        assertThat(found.allAt("Orders.idle")).isEmpty();
        assertThat(found.at("Standstill.LOOKUPS").get("pool").asText()).endsWith(".ThreadPoolExecutor");
        assertThat(found.trace().records("survey")).allMatch(survey -> survey.has("complete"));
    }

    @OnEachJvm
    void foldsTheQueuesOfManyConnectionsButForTheDeepest(Jvm jvm) {
        Surveyed found = standstill(jvm);
        List<JsonNode> unsent = found.allAt("Connection.unsent");

        assertThat(unsent)
                .filteredOn(queue -> queue.has("folded"))
                .singleElement()
                .satisfies(rest -> assertThat(rest.get("folded").asInt() + unsent.size() - 1)
                        .isEqualTo(150));
        assertThat(unsent)
                .filteredOn(queue -> !queue.has("folded"))
                .hasSize(16)
                .allMatch(queue -> found.depth(queue) > 260);
        assertThat(found.allAt("Connection.writing")).isEmpty();
    }

    @OnEachJvm
    void joinsEachBlockedThreadToItsQueue(Jvm jvm) {
        Surveyed found = standstill(jvm);

        assertThat(found.queueOf("order-taker")).isEqualTo(found.at("Orders.pending"));
        assertThat(found.queueOf("permit-taker")).isEqualTo(found.at("Standstill.PERMITS"));
        assertThat(found.queueOf("hander")).isEqualTo(found.at("Standstill.HAND_OFF"));
        assertThat(found.queueOf("captured-reader").get("capacity").asInt()).isEqualTo(7);
        assertThat(found.queueOf("local-permit-taker").has("inferred")).isTrue();
        assertThat(found.depth(found.queueOf("local-permit-taker"))).isEqualTo(1);
        if (jvm.feature() >= 21) {
            assertThat(found.queueOf("visitor")).isEqualTo(found.at("Standstill.VISITS"));
        }
    }

    @OnEachJvm
    void findsThePoolInWhichAnAwaitedTaskSits(Jvm jvm) {
        assertThat(standstill(jvm).waitingForTasksIn("Standstill.LOOKUPS"))
                .containsExactlyInAnyOrder("task-waiter", "stage-waiter");
    }

    @OnEachJvm
    void readsRolesOfCodeThatNoThreadIsIn(Jvm jvm) {
        Surveyed found = standstill(jvm);

        assertThat(found.roles("Orders.pending")).containsExactlyInAnyOrder("producer accept", "consumer ship");
        assertThat(found.roles("Office.mailbox")).containsExactlyInAnyOrder("releaser post", "consumer collect");
        assertThat(found.roles("Standstill.STOPPED")).containsExactly("releaser main onExit");
    }

    @OnEachJvm
    void readsTheExceptionsOfFailedFutures(Jvm jvm) {
        Trace trace = standstill(jvm).trace();

        assertThat(trace.records("failure"))
                .extracting(failure -> failure.get("exception").asText().replaceAll(".*[.$]", "") + " "
                        + failure.path("cause").asText().replaceAll(".*[.$]", ""))
                .containsExactlyInAnyOrder(
                        "TouchyException IllegalArgumentException",
                        "CompletionException ArithmeticException",
                        "UnsupportedOperationException ");
        assertThat(trace.records("failure"))
                .filteredOn(failure -> failure.path("path").asText().equals("Standstill.indexing"))
                .singleElement()
                .satisfies(failure -> assertThat(trace.frames(failure).get(0)).contains("Standstill.index("));
    }

    @OnEachJvm
    void writesNoSecretFromFieldsElementsKeysOrMessages(Jvm jvm) throws IOException {
        assertThat(Files.readString(STANDSTILL.on(jvm).traceFile()))
                .contains("Standstill.BEANS[]")
                .doesNotContain("hunter2");
    }

    @OnEachJvm
    void runsLoadsInitialisesAndKeepsNothingOfTheApplication(Jvm jvm) {
        Fork fork = STANDSTILL.on(jvm);

        assertThat(fork.stdout())
                .contains("Standstill$Dormant", "Standstill$Touchy ", "collected=true")
                .doesNotContain("NeverLoaded", "touched by");
        assertThat(fork.stderr()).isEmpty();
        assertThat(fork.trace().records("notice"))
                .singleElement()
                .matches(notice -> notice.get("message")
                        .asText()
                        .startsWith("java.util.concurrent.ThreadPoolExecutor got no probes"));
    }

    @OnOldestAndNewestJvm
    void joinsThreadsToDisruptorsAndConnectionPools(Jvm jvm) {
        boolean old = jvm.feature() < 11;
        try (Fork fork = Surveyed.launch(jvm, "LibraryWaiters")
                .libraries(old ? "disruptor-3" : "disruptor", old ? "HikariCP-4" : "HikariCP", "slf4j-api", "slf4j-nop")
                .withoutAgent()
                .start()) {
            Surveyed.attach(fork, Surveyed.PATIENT).awaitTrace("a survey", trace -> trace.has("survey"));
            Surveyed found = new Surveyed(fork.finish().succeeded().trace());

            assertThat(found.queueOf("publisher")).isEqualTo(found.at("LibraryWaiters.FULL"));
            assertThat(found.queueOf("handler")).isEqualTo(found.at("LibraryWaiters.EMPTY"));
            assertThat(found.queueOf("borrower")).isEqualTo(found.at("LibraryWaiters.BAG"));
        }
    }

    @Test
    void servesATraceFromTheStart() {
        try (Fork fork = Surveyed.launch(Jvm.current(), "Standstill")
                .agent("quiet=true," + Surveyed.PATIENT)
                .start()) {
            fork.awaitTrace("the survey's answers", trace -> new Surveyed(trace).hasAllOfStandstill());
            Surveyed found = new Surveyed(fork.kill().trace());

            assertThat(found.at("Orders.pending").get("variable").asText()).isEqualTo("pending");
            assertThat(found.roles("Orders.pending")).containsExactlyInAnyOrder("producer accept", "consumer ship");
        }
    }
}
