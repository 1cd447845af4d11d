package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.PerJvm;
import dev.qtrace.kit.Trace;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.parallel.Execution;

/** Tracing a JVM that was started without the agent. */
@Order(1)
class AttachIT {
    private static final int CYCLES = 20;
    private static final int CYCLES_PER_CENSUS = 5;

    /** A hung program that the viewer attached to, and that then ran to its end. */
    private static final PerJvm<Fork> HUNG = new PerJvm<>(jvm -> {
        try (Fork fork = Programs.launch(jvm, "Hung").withoutAgent().start().awaitStdout("hung=true");
                Fork attach = Launch.viewer("attach", fork.pid(), "--duration", "1h", "-o", fork.traceFile())
                        .start()) {
            fork.awaitFacts(() -> {
                assertEarlyWaiters(fork);
                assertRealDepths(fork.trace());
            });
            attach.signal("TERM").succeeded();
            return fork.finish().succeeded();
        }
    });

    @OnEachJvm
    void reportsThreadsThatBlockedBeforeTheAttach(Jvm jvm) {
        assertEarlyWaiters(HUNG.on(jvm));
        assertThat(HUNG.on(jvm).report().complete()).isTrue();
    }

    @OnEachJvm
    void findsTheRealDepthOfQueuesThatExistedBefore(Jvm jvm) {
        assertRealDepths(HUNG.on(jvm).trace());
    }

    @OnEachJvm
    void leavesTheHungProgramAbleToFinish(Jvm jvm) {
        assertThat(HUNG.on(jvm).stdout().lines()).containsExactly("hung=true", "left=0");
    }

    @OnOldestAndNewestJvm
    @Execution(CONCURRENT)
    void twentyCyclesLeaveTheResultsRightAndNothingGrowing(Jvm jvm) {
        try (Fork fork = busy(jvm)) {
            fork.send("census").awaitStdout("census0.heap");
            for (int cycle = 1; cycle <= CYCLES; cycle++) {
                String out = "cycle" + cycle + ".jsonl";
                startTracing(fork, out);
                stopTracing(fork, out);
                if (cycle % CYCLES_PER_CENSUS == 0) {
                    fork.send("census").awaitStdout("census" + cycle / CYCLES_PER_CENSUS + ".heap");
                }
            }
            fork.finish().succeeded();

            Map<String, String> printed = Programs.printed(fork);
            assertThat(printed.get("consumed")).isNotNull().isEqualTo(printed.get("produced"));
            assertThat(printed.get("census4.threads"))
                    .isEqualTo(printed.get("census1.threads"))
                    .doesNotContainIgnoringCase("qtrace");

            assertThat(growth(fork, "unloaded"))
                    .as("the recorder's classes, three times")
                    .isGreaterThan(3 * 80);
            assertThat(growth(fork, "heap")).isLessThan(512 * 1024);
            // Some of the agent's classes stay, and the names of the JVM's. Its table of threads would be a megabyte
            // more.
            assertThat(Programs.printedNumber(fork, "census4.heap") - Programs.printedNumber(fork, "census0.heap"))
                    .isLessThan(2_000_000);
            assertThat(growth(fork, "metaspace")).isLessThan((CYCLES - CYCLES_PER_CENSUS) * 20 * 1024);
        }
    }

    private static void assertEarlyWaiters(Fork fork) {
        Trace trace = fork.trace();

        assertThat(trace.records().get(0).has("attached")).isTrue();
        assertThat(trace.records("open"))
                .filteredOn(wait -> wait.has("beforeAttach"))
                .extracting(wait -> trace.threadName(wait, "thread") + " "
                        + wait.get("reason").asText())
                .contains("order-reader full", "reply-reader empty");
        assertThat(trace.records("sample"))
                .anyMatch(sample -> trace.frames(sample).stream().anyMatch(frame -> frame.contains("Hung.saveOrder(")));
        assertThat(fork.report().alarms())
                .anySatisfy(finding -> assertThat(finding.path("chain").findValuesAsText("method"))
                        .startsWith(Programs.PACKAGE + "Hung.readOrders", Programs.PACKAGE + "Hung.saveOrder"));
    }

    private static void assertRealDepths(Trace trace) {
        assertThat(lastDepths(trace, "LinkedBlockingQueue")).containsAnyOf(499L, 500L);
        assertThat(lastDepths(trace, "ConcurrentLinkedQueue")).containsAnyOf(299L, 300L);
    }

    private static Fork busy(Jvm jvm) {
        return Programs.launch(jvm, "Busy").withoutAgent().start().awaitStdout("ready=true");
    }

    private static void startTracing(Fork fork, String out) {
        Path file = fork.directory().resolve(out);
        Attach.load(fork, Built.AGENT, "quiet=true,duration=10m,out=" + file);
        fork.await(
                "traffic in " + out,
                () -> Trace.soFar(file).records("interval").stream().anyMatch(interval -> interval.has("dequeued")));
    }

    private static void stopTracing(Fork fork, String out) {
        Path file = fork.directory().resolve(out);
        Attach.load(fork, Built.AGENT, "stop=true");
        fork.await("the end of " + out, () -> Trace.soFar(file).has("end"));

        Trace trace = Trace.read(file);
        assertThat(trace.records("end").get(0).get("reason").asText()).isEqualTo("stopped");
        assertThat(trace.records("notice")).isEmpty();
    }

    private static long growth(Fork fork, String figure) {
        return Programs.printedNumber(fork, "census4." + figure) - Programs.printedNumber(fork, "census1." + figure);
    }

    private static List<Long> lastDepths(Trace trace, String family) {
        return trace.queues().stream()
                .filter(queue -> queue.get("family").asText().equals(family) && queue.has("partial"))
                .map(queue -> trace.records("interval", queue))
                .filter(intervals -> !intervals.isEmpty())
                .map(intervals -> intervals.get(intervals.size() - 1))
                .map((JsonNode interval) -> interval.path("depth").asLong(-1))
                .toList();
    }
}
