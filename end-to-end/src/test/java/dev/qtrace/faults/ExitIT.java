package dev.qtrace.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Trace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** {@link AgentBugsIT} has the exit that the recorder never answers. */
class ExitIT {
    private static final int ENDED_BY_SIGTERM = 128 + 15;
    private static final int ROUND = 200;

    @Test
    void theLastOperationsBeforeMainReturnsAreCounted() {
        try (Fork fork = runningService()) {
            Outcome.ofRightResult(fork).assertTrafficCounted();
            assertWholeTrace(fork);
        }
    }

    @Test
    void systemExitKeepsItsStatusAndEndsTheTrace() {
        try (Fork fork = runningService()) {
            assertThat(fork.send("exit 7").status()).isEqualTo(7);
            assertWholeTrace(fork);
        }
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void sigtermKeepsItsStatusAndEndsTheTrace() {
        try (Fork fork = runningService()) {
            assertThat(fork.signal("TERM").status()).isEqualTo(ENDED_BY_SIGTERM);
            assertWholeTrace(fork);
        }
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aShutdownHookThatHangsIsTracedUntilTheJvmIsKilled() {
        try (Fork fork = runningService()) {
            fork.send("hanging-hook").awaitStdout("done: hanging-hook").signal("TERM");
            fork.awaitTrace("the hook's work", trace -> dequeuedByHook(trace) == 3 * ROUND)
                    .kill();

            Outcome outcome = new Outcome(fork);
            assertThat(outcome.moved()).isEqualTo(ROUND);
            assertThat(outcome.report()).containsOnlyOnce("cut off");
            assertThat(fork.stderr()).isEmpty();
        }
    }

    /** The recorder's first tick is its slowest by far, and on a busy machine could outlast what an exit allows it. */
    private static Fork runningService() {
        return Outcome.launch("Service")
                .abruptExit()
                .start()
                .awaitStdout("running")
                .awaitTrace("the first totals", trace -> trace.has("interval"));
    }

    private static long dequeuedByHook(Trace trace) {
        return trace.queuesCreatedIn("Service.hang").stream()
                .mapToLong(queue -> trace.total(queue, "dequeued"))
                .sum();
    }

    private static void assertWholeTrace(Fork fork) {
        Trace trace = fork.trace();
        assertThat(new Outcome(fork).endings()).containsExactly("exit");
        assertThat(trace.total(trace.queueCreatedIn("Traffic.lockedQueue"), "dequeued"))
                .isGreaterThanOrEqualTo(ROUND);
        assertThat(fork.stderr()).isEmpty();
    }
}
