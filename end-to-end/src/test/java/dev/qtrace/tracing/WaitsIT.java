package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.PerJvm;
import dev.qtrace.kit.Trace;
import dev.qtrace.tracing.Subjects.Subject;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** One staged wait of each kind on every queue that can block. */
class WaitsIT {
    private static final PerJvm<Fork> WAITS = new PerJvm<>(jvm -> Subjects.launch(
                    jvm,
                    "Waits",
                    "waits",
                    Subjects.on(jvm)
                            .filter(subject -> !subject.waits().isEmpty())
                            .map(Subject::name))
            .run()
            .succeeded());

    static Stream<Arguments> empty() {
        return Subjects.onEachJvm("empty");
    }

    static Stream<Arguments> full() {
        return Subjects.onEachJvm("full");
    }

    static Stream<Arguments> lock() {
        return Subjects.onEachJvm("lock");
    }

    static Stream<Arguments> delay() {
        return Subjects.onEachJvm("delay");
    }

    static Stream<Arguments> timeout() {
        return Subjects.onEachJvm("timeout");
    }

    @ParameterizedTest(name = "{0}, {1}")
    @MethodSource("empty")
    void aConsumerWaitsOnEmptyUntilAProducerWakesIt(Jvm jvm, Subject subject) {
        JsonNode wait = lastWait(jvm, subject, "starved", "empty");

        assertThat(wait.path("op").asText()).isIn("take", "receive", "unload");
        assertThread(jvm, wait, "wokenBy", subject + "/feeder");
        assertThat(WAITS.on(jvm).trace().frames(wait)).anyMatch(frame -> frame.contains("Waits.make(Waits.java:"));
    }

    @ParameterizedTest(name = "{0}, {1}")
    @MethodSource("full")
    void aProducerWaitsOnFullUntilAConsumerWakesIt(Jvm jvm, Subject subject) {
        JsonNode wait = lastWait(jvm, subject, "heldBack", "full");

        assertThat(wait.path("op").asText()).isIn("put", "transfer", "send", "load");
        assertThread(jvm, wait, "wokenBy", subject + "/drainer");
    }

    @ParameterizedTest(name = "{0}, {1}")
    @MethodSource("lock")
    void aLockWaitNamesTheHolderAndItsCall(Jvm jvm, Subject subject) {
        JsonNode wait = lastWait(jvm, subject, "lockedOut", "lock");

        assertThat(wait.path("op").asText()).isIn("offer", "tryLoad");
        assertThread(jvm, wait, "holder", subject + "/holder");
        assertThat(wait.path("holderOp").asText()).as("%s on %s", subject, jvm).isIn("remove", "contains");
    }

    @ParameterizedTest(name = "{0}, {1}")
    @MethodSource("delay")
    void aWaitForAHeadThatIsNotDueIsADelay(Jvm jvm, Subject subject) {
        assertThread(jvm, lastWait(jvm, subject, "early", "delay"), "wokenBy", "");
    }

    @ParameterizedTest(name = "{0}, {1}")
    @MethodSource("timeout")
    void nobodyWakesAWaitThatTimesOut(Jvm jvm, Subject subject) {
        JsonNode wait = lastWait(jvm, subject, "timedOut", "empty");

        assertThat(wait.path("op").asText()).isEqualTo("poll");
        assertThread(jvm, wait, "wokenBy", "");
    }

    @ParameterizedTest(name = "{0}, {1}")
    @MethodSource("empty")
    void nobodyWakesAWaitThatIsInterrupted(Jvm jvm, Subject subject) {
        assertThread(jvm, lastWait(jvm, subject, "interrupted", "empty"), "wokenBy", "");
    }

    @ParameterizedTest(name = "{0}, {1}")
    @MethodSource("empty")
    void theReportAddsUpTheWaits(Jvm jvm, Subject subject) {
        Fork fork = WAITS.on(jvm);
        JsonNode totals = fork.report()
                .queue(Subjects.queue(fork.trace(), subject.name()).get("id").asLong())
                .required("waitNanos");

        assertThat(totals.required("empty").asLong())
                .as("%s in %s", subject, fork.directory())
                .isGreaterThanOrEqualTo(Programs.printedNumber(fork, subject + ".starved.least")
                        + Programs.printedNumber(fork, subject + ".interrupted.least"));
        for (String reason : List.of("full", "delay")) {
            if (subject.waits().contains(reason)) {
                String role = reason.equals("full") ? ".heldBack" : ".early";
                assertWithinBounds(totals.required(reason).asLong(), fork, subject + role);
            } else {
                assertThat(totals.required(reason).asLong()).as(reason).isZero();
            }
        }
    }

    /** A spurious wake-up splits a wait, so the bounds apply to the sum of its parts. */
    private static JsonNode lastWait(Jvm jvm, Subject subject, String role, String reason) {
        Fork fork = WAITS.on(jvm);
        Trace trace = fork.trace();
        List<JsonNode> waits = trace.records("wait", Subjects.queue(trace, subject.name())).stream()
                .filter(wait -> trace.threadName(wait, "thread").equals(subject + "/" + role))
                .filter(wait -> wait.get("reason").asText().equals(reason))
                .toList();
        assertThat(waits)
                .as("%s waits of %s/%s in %s", reason, subject, role, fork.directory())
                .isNotEmpty();
        assertWithinBounds(
                waits.stream().mapToLong(wait -> wait.get("duration").asLong()).sum(), fork, subject + "." + role);
        return waits.get(waits.size() - 1);
    }

    private static void assertWithinBounds(long nanos, Fork fork, String name) {
        assertThat(nanos)
                .as("%s in %s", name, fork.directory())
                .isBetween(Programs.printedNumber(fork, name + ".least"), Programs.printedNumber(fork, name + ".most"));
    }

    private static void assertThread(Jvm jvm, JsonNode wait, String field, String expected) {
        Fork fork = WAITS.on(jvm);
        assertThat(fork.trace().threadName(wait, field))
                .as("%s of %s's %s in %s", field, fork.trace().threadName(wait, "thread"), wait, fork.directory())
                .isEqualTo(expected);
    }

    @OnEachJvm
    void aWaitOnAWriteLocksConditionKnowsWhoEndedIt(Jvm jvm) {
        Trace trace = Programs.launch(jvm, "WriteLocked")
                .agent("include=*.WriteLocked")
                .run()
                .succeeded()
                .trace();

        assertThat(trace.records("wait"))
                .filteredOn(wait -> wait.get("reason").asText().equals("empty"))
                .extracting(wait -> trace.threadName(wait, "wokenBy"))
                .containsExactly("main");
    }
}
