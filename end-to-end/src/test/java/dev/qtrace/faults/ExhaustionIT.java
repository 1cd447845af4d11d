package dev.qtrace.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The application runs out of something, or has little of it. */
@Order(1)
@Execution(CONCURRENT)
class ExhaustionIT {
    /** Outside UTF-8, the JVM allocates to pass a file's name to the system. */
    @ParameterizedTest
    @ValueSource(strings = {"C", "C.UTF-8"})
    void theTraceGoesOnAfterTheHeapWasFullAndSaysSoOnce(String locale) {
        Fork fork = Outcome.launch("OutOfMemory")
                .environment("LC_ALL", locale)
                .jvmOptions("-Xmx32m")
                .run();

        Outcome outcome = Outcome.ofRightResult(fork);

        Trace trace = fork.trace();
        outcome.assertTrafficCounted();
        assertThat(trace.total(trace.queueCreatedIn("usedBefore"), "enqueued"))
                .isEqualTo(1 + outcome.printed("full heap: (\\d+)"));
        assertThat(outcome.notices()).containsOnlyOnce("out-of-memory");
        assertThat(outcome.endings()).containsExactly("exit");
        assertThat(outcome.report()).containsOnlyOnce("ran out of memory");
        assertThat(fork.stderr()).isEmpty();
    }

    @Test
    void namesAreLookedUpOnceTheHeapHasRoomAndNothingIsPrinted() {
        try (Fork fork = Outcome.launch("NearlyFullHeap").jvmOptions("-Xmx32m").start()) {
            fork.awaitStdout("ready").awaitTrace("the look-ups so far", trace -> trace.has("origin"));
            fork.send("").awaitTrace("word of the full heap", trace -> trace.has("notice"));

            fork.send("")
                    .awaitTrace(
                            "its name",
                            trace -> trace.queues().stream()
                                    .anyMatch(queue ->
                                            queue.path("variable").asText().equals("letters")));

            assertThat(fork.trace().queues())
                    .as("the queue that was made in the full heap")
                    .anyMatch(queue -> queue.path("capacity").asInt() == 7 && queue.has("partial"));

            assertThat(fork.finish().succeeded().stderr()).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"waits", "full"})
    void probesAllocateNothingInAFullHeapAndCountWhatTheyMiss(String detail) {
        Fork fork = Outcome.launch("FullHeap")
                .agent("quiet=true,detail=" + detail)
                .jvmOptions("-Xmx32m")
                .run()
                .succeeded();
        Outcome outcome = new Outcome(fork);

        // A tick that was under way can run into the full heap once. Each of the 300 calls would cost two collections.
        assertThat(outcome.printed("collections: (\\d+)")).isLessThanOrEqualTo(6);
        assertThat(outcome.lost("lostOperations")).isGreaterThanOrEqualTo(49 * 6);
        assertThat(fork.stderr()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"waits", "full"})
    void aStackThatOverflowsInsideAQueueCallLosesNoElementAndFreesTheLock(String detail) {
        // Interpreted, every call in a queue and in a probe needs a frame, and so can be the one that overflows.
        Fork fork = Outcome.launch("StackOverflow")
                .agent("quiet=true,detail=" + detail)
                .jvmOptions("-Xint", "-Xss512k", "-XX:-PrintWarnings")
                .run();

        Outcome outcome = Outcome.ofRightResult(fork);

        assertThat(fork.stdout()).contains("taken after an overflow under the lock: true");
        outcome.assertTrafficCounted();
        Trace trace = fork.trace();
        long uncounted = outcome.printed("ConcurrentLinkedQueue held (\\d+)")
                + outcome.printed("ArrayBlockingQueue held (\\d+)")
                - trace.total(trace.queueCreatedIn("StackOverflow.lockFreeQueue"), "enqueued")
                - trace.total(trace.queueCreatedIn("StackOverflow.lockedQueue"), "enqueued");
        assertThat(uncounted).isBetween(0L, outcome.lost("lostOperations"));
        assertThat(outcome.endings()).containsExactly("exit");
        assertThat(fork.stderr()).isEmpty();
    }

    @Test
    void fiveMillionQueuesAndTwentyThousandThreadsFitInASmallHeapAndASmallTrace() throws IOException {
        Fork fork = Outcome.launch("ShortLives", 20_000, 250)
                .jvmOptions("-Xmx96m")
                .runLong()
                .succeeded();

        assertThat(fork.stdout()).isEqualToIgnoringNewLines("total 5000000");
        assertThat(fork.stderr()).isEmpty();
        for (String count : List.of("enqueued", "dequeued")) {
            assertThat(fork.report().queues().stream()
                            .mapToLong(queue -> queue.path(count).asLong())
                            .sum())
                    .as(count)
                    .isEqualTo(5_000_000 + 20_000);
        }
        assertThat(fork.report().queueCreatedAt("sharedQueue").path("enqueued").asLong())
                .isEqualTo(20_000);
        long bytes = 0;
        for (Path segment : Trace.segments(fork.traceFile())) {
            bytes += Files.size(segment);
        }
        assertThat(bytes).isLessThan(20_000_000);
        assertThat(fork.trace().queues()).anyMatch(queue -> queue.has("folded"));
    }
}
