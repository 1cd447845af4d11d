package dev.qtrace.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Viewer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A second agent plants a bug in a method of ours while the application is busy. */
@Execution(CONCURRENT)
class AgentBugsIT {
    private static final String AGENT = "dev.qtrace.agent.";
    /** The recorder counts itself behind after a tick of five seconds. */
    private static final int MILLIS_TO_FALL_BEHIND = 5_100;

    @ParameterizedTest(name = "{0}.{1} with detail={2}")
    @CsvSource({
        // Before an operation, around its wait, under its lock, and after it has taken effect.
        "probe.state.QueueUse, enter, waits",
        "probe.call.Waits, begin, waits",
        "probe.call.Waits, end, waits",
        "probe.call.Waits, wake, waits",
        "probe.call.CallExit, returned, waits",
        "probe.call.Step, <init>, full",
        "record.Heartbeat, update, waits"
    })
    void aBugInAProbeOrTheRecorderStopsTheTraceAndNothingElse(String type, String method, String detail)
            throws Exception {
        try (Fork fork = sabotagedService().agent("quiet=true,detail=" + detail).start()) {
            fork.awaitTrace("an interval", trace -> trace.has("interval")).send("break " + AGENT + type + " " + method);

            Outcome outcome = Outcome.ofRightResult(fork.awaitTrace("its end", trace -> trace.has("end")));

            assertThat(outcome.onlyMessage()).contains("tracing stopped, the application goes on", "planted bug");
            assertThat(outcome.notices()).containsExactly("failure");
            assertThat(outcome.endings()).containsExactly("failure");
        }
    }

    @Test
    void theReportSaysThatTheAgentFailed() throws Exception {
        try (Fork fork = sabotagedService().start()) {
            fork.awaitTrace("an interval", trace -> trace.has("interval")).send("break " + AGENT + "record.Ticks run");

            Outcome outcome = Outcome.ofRightResult(fork.awaitTrace("its end", trace -> trace.has("end")));

            assertThat(outcome.report()).containsOnlyOnce("tracing stopped");
        }
    }

    @Test
    void theAgentStepsAsideBeforeLincheckCanRewriteTheProbes() {
        try (Fork fork = Outcome.launch("Service").libraries("lincheck").start()) {
            fork.awaitStdout("running").send("load org.jetbrains.lincheck.datastructures.Operation");

            Outcome outcome = Outcome.ofRightResult(fork.awaitTrace("its end", trace -> trace.has("end")));

            assertThat(outcome.onlyMessage()).contains("tracing stopped, the application goes on", "Lincheck");
            assertThat(outcome.notices()).containsExactly("hazard");
            assertThat(outcome.report()).containsOnlyOnce("Lincheck");
        }
    }

    @Test
    void aRecorderThatHangsHoldsUpNeitherTheApplicationNorItsExit() throws Exception {
        try (Fork fork =
                sabotagedService().agent("quiet=true,detail=full").abruptExit().start()) {
            fork.awaitTrace("an interval", trace -> trace.has("interval"));
            fork.send("freeze " + AGENT + "record.output.TraceFile flush");

            Outcome outcome = Outcome.ofRightResult(fork.awaitStdout("done: freeze"));

            assertThat(outcome.endings()).isEmpty();
            assertThat(outcome.report()).containsOnlyOnce("cut off");
        }
    }

    @Test
    void aRecorderThatCannotKeepUpDropsStepsSaysSoAndKeepsTheTotals() throws Exception {
        int flood = 20_000;
        try (Fork fork = sabotagedService()
                .agent("quiet=true,detail=full")
                .jvmOptions("-Xmx64m")
                .start()) {
            fork.awaitTrace("an interval", trace -> trace.has("interval"));
            fork.send("freeze " + AGENT + "record.output.TraceFile flush").send("flood " + flood);
            fork.send("thaw " + MILLIS_TO_FALL_BEHIND).awaitStdout("done: thaw");
            fork.await("the recorder to catch up", () -> mentions(fork.traceFile(), "\"behind\""));

            Outcome outcome = Outcome.ofRightResult(fork);

            outcome.assertTrafficCounted();
            assertThat(fork.trace().total(fork.trace().queueCreatedIn("Service.flood"), "dequeued"))
                    .isEqualTo(flood);
            assertThat(outcome.lost("lostSteps")).isGreaterThan(flood);
            assertThat(outcome.notices()).containsExactly("behind");
            assertThat(Viewer.run("steps", fork.traceFile()).stderr())
                    .containsOnlyOnce("fell behind")
                    .containsOnlyOnce("could not keep up");
            assertThat(fork.stderr()).isEmpty();
        }
    }

    private static boolean mentions(Path file, String text) {
        try {
            return Files.readString(file, ISO_8859_1).contains(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Launch sabotagedService() {
        return Outcome.withAgent(Outcome.launch("Service"), "Saboteur");
    }
}
