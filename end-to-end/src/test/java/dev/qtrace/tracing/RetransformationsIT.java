package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.TestAgent;
import dev.qtrace.kit.Trace;
import dev.qtrace.kit.Viewer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;

/** Which classes are retransformed, and when. A method that is running then is never compiled again. */
@Order(1)
@Execution(CONCURRENT)
class RetransformationsIT {
    private static final Path SPY = TestAgent.jar(Built.PROGRAMS, Programs.PACKAGE + "ClassSpy");
    private static final String JDK = "java.util.concurrent.";
    private static final String RING = JDK + "ArrayBlockingQueue";
    private static final String LOOPS = Programs.PACKAGE + "Loops";
    private static final String INCLUDE = "include=*$Conveyor;*$Tray";

    @OnEachJvm
    void anAttachLeavesEndlessLoopsAloneAndLaterOnesReuseItsProbes(Jvm jvm) {
        try (Fork fork = loops(jvm).start().awaitStdout("ready")) {
            Trace first = traceARound(fork, INCLUDE);
            List<String> changed = retransformed(fork);
            assertThat(changed)
                    .contains(RING, LOOPS + "$Tray")
                    .doesNotHaveDuplicates()
                    .doesNotContain(
                            JDK + "ThreadPoolExecutor",
                            LOOPS + "$Inbox",
                            LOOPS + "$Conveyor",
                            "org.jctools.queues.SpscArrayQueue");
            assertThat(notices(first, "left-alone"))
                    .satisfiesExactlyInAnyOrder(
                            message -> assertThat(message).contains("ThreadPoolExecutor", "runWorker", "rejections"),
                            message -> assertThat(message).contains("Conveyor", "its run", "not counted"),
                            message -> assertThat(message).contains("SpscArrayQueue", "its drain", "not counted"));

            // Its waiter went back into the queue while the first trace's probes were open.
            Attach.to(fork, INCLUDE)
                    .awaitTrace(
                            "the waiter",
                            trace -> trace.records("open").stream()
                                    .anyMatch(wait -> wait.has("beforeAttach")
                                            && trace.threadName(wait, "thread").equals("order-taker")));
            countARoundAndStop(fork);
            assertThat(retransformed(fork)).isEqualTo(changed);

            Attach.to(fork, INCLUDE + ",exclude=" + RING);
            assertThat(retransformed(fork).stream().skip(changed.size()))
                    .contains(RING)
                    .allMatch(name -> name.startsWith(RING));
            fork.finish().succeeded();
        }
    }

    @OnOldestAndNewestJvm
    void aProgramThatStandsStillGetsItsProbesOnlyOnceItMoves(Jvm jvm) {
        try (Fork fork = loops(jvm).start().awaitStdout("ready")) {
            Attach.to(fork, "probes=later").awaitTrace("a survey", trace -> trace.has("survey"));
            assertThat(retransformed(fork)).isEmpty();
            assertThat(fork.trace().queues())
                    .anyMatch(queue -> queue.path("path").asText().equals("Loops.orders"));

            Trace trace = countARoundAndStop(fork);
            assertThat(retransformed(fork)).contains(RING);
            assertThat(notices(trace, "probes")).hasSize(1);
            assertThat(trace.queues())
                    .filteredOn(queue -> queue.get("class").asText().equals(RING))
                    .noneMatch(queue -> queue.has("uncounted"));
        }
    }

    @OnOldestAndNewestJvm
    void threadsThatOnlyComputeOrSleepGetNoProbesUntilOneWaitsAgain(Jvm jvm) {
        try (Fork fork = computing(jvm).start().awaitStdout("ready")) {
            Attach.to(fork, "probes=later,duration=2s").awaitTrace("its end", trace -> trace.has("end"));
            assertThat(fork.trace().records("survey")).isNotEmpty();
            assertThat(retransformed(fork)).isEmpty();
            assertThat(notices(fork.trace(), "no-probes"))
                    .singleElement()
                    .asString()
                    .contains("only computed");

            Attach.to(fork, "probes=later").awaitTrace("a survey", trace -> trace.has("survey"));
            assertThat(retransformed(fork)).isEmpty();
            fork.send("").awaitStdout("retransformed " + JDK + "locks.LockSupport");
        }
    }

    @OnOldestAndNewestJvm
    void aThreadThatNeverWaitsHasItsQueueCounted(Jvm jvm) {
        try (Fork fork = computing(jvm, "queue").start().awaitStdout("ready")) {
            Attach.to(fork, "probes=later").awaitTrace("a counted element", RetransformationsIT::hasCountedAnElement);

            assertThat(retransformed(fork)).contains(RING);
        }
    }

    @Test
    void withoutASurveyAThreadThatComputesGetsProbes() {
        try (Fork fork = computing(Jvm.current(), "queue").start().awaitStdout("ready")) {
            Attach.to(fork, "probes=later,survey=off")
                    .awaitTrace("a counted element", RetransformationsIT::hasCountedAnElement);

            assertThat(fork.trace().records("survey")).isEmpty();
        }
    }

    @Test
    void aLookChangesNoClassAndClaimsNothingOfAQueueThatIsInUse() {
        try (Fork fork = Programs.launch(Jvm.current(), "Overriders")
                .withoutAgent()
                .jvmOptions("-javaagent:" + SPY)
                .start()
                .awaitStdout("ready")) {
            Attach.to(fork, "probes=off,duration=3s").awaitTrace("its end", trace -> trace.has("end"));

            assertThat(retransformed(fork)).isEmpty();
            assertThat(fork.trace().queues())
                    .filteredOn(queue -> queue.get("class").asText().equals(RING))
                    .singleElement()
                    .matches(queue -> queue.has("uncounted"));
            // The program's worker does wait for good, on a latch.
            assertThat(fork.report().alarms())
                    .allMatch(finding -> finding.get("queue").isNull());
            assertThat(Viewer.run("report", fork.traceFile()).stdout()).contains("no class was changed");
        }
    }

    @Test
    void theEndOfATraceRetransformsNothingButTheProbesForSteps() {
        try (Fork fork = Programs.launch(Jvm.current(), "Loops")
                .libraries("jctools-core")
                .start()
                .awaitStdout("ready")) {
            Attach.load(fork, SPY, "");
            countARoundAndStop(fork);
            assertThat(retransformed(fork)).isEmpty();

            assertThat(traceARound(fork, "detail=full").records("step")).isNotEmpty();
            assertThat(fork.stdout()
                            .lines()
                            .filter(line -> line.startsWith("retransformed " + JDK + "ConcurrentLinkedQueue ")))
                    .map(line -> line.replaceAll(".* ", ""))
                    .containsExactly("steps", "waits");
        }
    }

    @OnOldestAndNewestJvm
    void thePoolsThatAreLeftAloneStillHaveTheirWorkersAndRejections(Jvm jvm) {
        try (Fork fork = Libraries.addTomcat(Programs.launch(jvm, "Rejections"), jvm)
                .withoutAgent()
                .start()
                .awaitStdout("ready")) {
            Attach.to(fork, "")
                    .awaitTrace("the pools", trace -> trace.records("site").size() == 3);
            fork.send("").awaitStdout("thrown6").awaitFacts(() -> {
                Trace trace = Trace.soFar(fork.traceFile());
                assertPool(trace, 3, 2, Programs.printedNumber(fork, "thrown3"));
                assertPool(trace, 4, 1, 16);
                assertPool(trace, 5, 2, Programs.printedNumber(fork, "thrown5"));
                assertPool(trace, 6, 1, Programs.printedNumber(fork, "thrown6"));
            });

            assertThat(notices(fork.trace(), "left-alone")).hasSize(2);
            assertThat(Programs.printed(fork))
                    .containsEntry("thrown3", "16")
                    .containsEntry("thrown4", "0")
                    .containsEntry("thrown6", "13");
            assertThat(fork.firstAnswerAfter(Duration.ofSeconds(1)).alarms())
                    .anyMatch(finding -> finding.get("kind").asText().equals("rejected"));
        }
    }

    private static void assertPool(Trace trace, int capacity, int workers, long rejected) {
        assertThat(trace.queues())
                .filteredOn(queue -> queue.path("capacity").asInt() == capacity)
                .singleElement()
                .satisfies(queue -> {
                    assertThat(trace.total(queue, "rejected")).isPositive().isEqualTo(rejected);
                    assertThat(trace.records("site", queue))
                            .filteredOn(site -> site.get("op").asText().equals("runWorker"))
                            .hasSize(workers);
                });
    }

    private static Launch loops(Jvm jvm) {
        return Programs.launch(jvm, "Loops")
                .withoutAgent()
                .libraries("jctools-core")
                .jvmOptions("-javaagent:" + SPY);
    }

    private static Launch computing(Jvm jvm, Object... arguments) {
        return Programs.launch(jvm, "Computing", arguments).withoutAgent().jvmOptions("-javaagent:" + SPY);
    }

    private static boolean hasCountedAnElement(Trace trace) {
        return trace.queues().stream()
                .anyMatch(queue -> queue.get("class").asText().equals(RING) && trace.total(queue, "dequeued") > 0);
    }

    private static Trace traceARound(Fork fork, String options) {
        return countARoundAndStop(Attach.to(fork, options));
    }

    /** Has the program pass elements until the probes have counted one. */
    private static Trace countARoundAndStop(Fork fork) {
        fork.await(
                "a counted element",
                () -> hasCountedAnElement(Trace.soFar(fork.send("").traceFile())));
        return Attach.to(fork, "stop=true")
                .awaitTrace("its end", trace -> trace.has("end"))
                .trace();
    }

    private static List<String> retransformed(Fork fork) {
        return fork.stdout()
                .lines()
                .filter(line -> line.startsWith("retransformed "))
                .map(line -> line.split(" ", -1)[1])
                .toList();
    }

    private static List<String> notices(Trace trace, String code) {
        return trace.records("notice").stream()
                .filter(notice -> notice.get("code").asText().equals(code))
                .map(notice -> notice.get("message").asText())
                .toList();
    }
}
