package dev.qtrace.tracing;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.PerJvm;
import dev.qtrace.kit.Trace;
import dev.qtrace.tracing.Subjects.Subject;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Every kind of queue, driven through all its methods on several threads by a program that keeps its own counts. */
class CountsIT {
    private static final List<String> PLAIN = List.of(
            "HomeMadeQueues.plainArrayDeque",
            "HomeMadeQueues.plainLinkedList",
            "HomeMadeQueues.plainPriorityQueue",
            "HomeMadeQueues.plainHomeMadeQueue");

    private static final PerJvm<Fork> TRAFFIC = new PerJvm<>(jvm -> Subjects.launch(
                    jvm, "Traffic", "waits", Stream.concat(Subjects.on(jvm).map(Subject::name), PLAIN.stream()))
            // The JVM trusts the JDK's classes, so it would not otherwise notice bad bytecode in them.
            .jvmOptions("-Xverify:all")
            .run()
            .succeeded());

    static Stream<Arguments> subjects() {
        return Subjects.onEachJvm();
    }

    @ParameterizedTest(name = "{0}, {1}")
    @MethodSource("subjects")
    void reportsExactCounts(Jvm jvm, Subject subject) {
        Fork fork = TRAFFIC.on(jvm);
        JsonNode row = row(fork, subject);

        assertThat(Subjects.counts(count -> row.required(count).asLong()))
                .as("%s in %s", subject, fork.directory())
                .isEqualTo(Subjects.trueCounts(fork, subject.name()));
    }

    @ParameterizedTest(name = "{0}, {1}")
    @MethodSource("subjects")
    void knowsTheCapacityAndTheDepth(Jvm jvm, Subject subject) {
        Fork fork = TRAFFIC.on(jvm);
        JsonNode row = row(fork, subject);
        List<JsonNode> intervals = fork.trace().records("interval", Subjects.queue(fork.trace(), subject.name()));
        long left = Programs.printedNumber(fork, subject + ".enqueued")
                - Programs.printedNumber(fork, subject + ".dequeued");

        assertThat(row.required("capacity").asLong(Subjects.UNBOUNDED))
                .as("capacity of %s on %s", subject, jvm)
                .isEqualTo(subject.capacity());
        assertThat(intervals.get(intervals.size() - 1).path("depth").asLong(-1))
                .as("last depth of %s in %s", subject, fork.directory())
                .isEqualTo(left);
        assertThat(row.required("maxDepth").asLong())
                .as("highest depth of %s in %s", subject, fork.directory())
                .isBetween(left, subject.capacity() == Subjects.UNBOUNDED ? 1203 : subject.capacity());
    }

    @ParameterizedTest(name = "{0}, {1}")
    @MethodSource("subjects")
    void sharesOutTheCountsAmongTheRightThreads(Jvm jvm, Subject subject) {
        Fork fork = TRAFFIC.on(jvm);
        Trace trace = fork.trace();
        List<JsonNode> shares = trace.records("activity", Subjects.queue(trace, subject.name()));

        assertThat(Subjects.counts(count -> shares.stream()
                        .mapToLong(share -> share.path(count).asLong())
                        .sum()))
                .as("%s in %s", subject, fork.directory())
                .isEqualTo(Subjects.trueCounts(fork, subject.name()));
        assertThat(threadsWith("enqueued", shares, trace))
                .allMatch(name -> name.equals("main") || name.startsWith(subject + "/producer-"));
        assertThat(threadsWith("dequeued", shares, trace))
                .allMatch(name -> name.equals("main") || name.startsWith(subject + "/consumer-"));
    }

    @OnEachJvm
    void seesTheCasesOfLockFreeQueuesHoweverTheyMakeThem(Jvm jvm) {
        Trace trace = TRAFFIC.on(jvm).trace();

        assertThat(Subjects.on(jvm).map(Subject::name))
                .filteredOn(
                        name -> name.matches(
                                "(?i).*(synchronous|handoff|transfer|concurrentLinked|lockFree|mpsc(Atomic)?Array|mpmc|spmc|netty|agronaMany|casStack).*"))
                .isNotEmpty()
                .allSatisfy(name -> assertThat(trace.total(Subjects.queue(trace, name), "casAttempts"))
                        .as(name)
                        .isPositive());
    }

    @OnEachJvm
    void leavesPlainCollectionsAlone(Jvm jvm) {
        Fork fork = TRAFFIC.on(jvm);
        for (String name : PLAIN) {
            assertThat(Programs.printedNumber(fork, name + ".enqueued")).isEqualTo(102);
            assertThat(fork.trace().queuesCreatedIn(name + "(")).isEmpty();
        }
        assertThat(fork.trace().queues())
                .extracting(queue -> queue.get("class").asText())
                .noneMatch(name -> name.matches("java\\.util\\.\\w+|.*PlainQueue"));
    }

    @OnEachJvm
    void neverLooksIntoAnElement(Jvm jvm) {
        assertThat(Programs.printedNumber(TRAFFIC.on(jvm), "inspections")).isZero();
    }

    @OnEachJvm
    void knowsEveryFamilyAndLosesNoOperation(Jvm jvm) {
        Fork fork = TRAFFIC.on(jvm);

        assertThat(fork.report().complete()).isTrue();
        assertThat(fork.trace().records("notice"))
                .singleElement()
                .matches(notice -> notice.get("message").asText().contains("verifies the JDK's classes"));
        assertThat(fork.trace().records("tick")).noneMatch(tick -> tick.has("lostOperations"));
    }

    @OnEachJvm
    @Execution(CONCURRENT)
    void staysExactAtFullDetail(Jvm jvm) {
        String[] names = Subjects.on(jvm)
                .map(Subject::name)
                .filter(name -> !name.contains("copied"))
                .toArray(String[]::new);
        Fork fork = Subjects.launch(jvm, "Traffic", "full", Stream.of(names))
                .jvmOptions("-Xverify:all", "-Delements=60")
                .run()
                .succeeded();

        Subjects.assertExactCounts(fork, fork.trace(), names);
        assertThat(fork.trace().records("step")).isNotEmpty();
        assertThat(Programs.printedNumber(fork, "inspections")).isZero();
    }

    private static JsonNode row(Fork fork, Subject subject) {
        return fork.report()
                .queue(Subjects.queue(fork.trace(), subject.name()).get("id").asLong());
    }

    private static Set<String> threadsWith(String count, List<JsonNode> shares, Trace trace) {
        return shares.stream()
                .filter(share -> share.has(count))
                .map(share -> trace.threadName(share, "thread"))
                .collect(toSet());
    }
}
