package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.report.TraceDiagnosis;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A writer whose reader is slow makes progress in many short waits, none of which is long enough to show. */
class HeldWriterTest extends RuleTest {
    private static final String TO_PIPE = "java.io.FileOutputStream.writeBytes";
    private static final String STREAM = "java.io.FileOutputStream.write";

    private void calls(String nativeMethod, String caller, long from, double cpu) {
        List<String> stack = List.of(nativeMethod + "(Native Method)", caller + "(Stream.java:1)", at("Export.rows"));
        trace.samples("exporter", from, 3_000, "RUNNABLE", stack, "cpu", cpu);
    }

    private List<String> unexplained() {
        return TraceDiagnosis.of(trace.model()).unexplained().stream()
                .map(ChainStep::method)
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        TO_PIPE + "," + STREAM,
        "java.net.SocketOutputStream.socketWrite0, java.net.SocketOutputStream.write",
        "sun.nio.ch.Net.poll, sun.nio.ch.NioSocketImpl.write",
        "sun.nio.ch.FileDispatcherImpl.write0, sun.nio.ch.SocketChannelImpl.write"
    })
    void isUnexplainedButNoAlarm(String nativeMethod, String caller) {
        calls(nativeMethod, caller, 0, 0.01);

        assertThat(alarms()).isEmpty();
        assertThat(unexplained()).containsExactly("com.acme.Export.rows");
    }

    @Test
    void aWriterThatKeepsACoreBusyIsNotWaiting() {
        calls(TO_PIPE, STREAM, 0, 0.9);

        assertThat(unexplained()).isEmpty();
    }

    @Test
    void aSecondInAWriteIsOrdinary() {
        trace.sleeps("exporter", 0, 2_000, "Export.run");
        calls(TO_PIPE, STREAM, 2_000, 0.01);

        assertThat(unexplained()).isEmpty();
    }

    @Test
    void shortReadsAreAThreadsOrdinaryWork() {
        calls("sun.nio.ch.Net.poll", "sun.nio.ch.NioSocketImpl.read", 0, 0.01);

        assertThat(unexplained()).isEmpty();
    }
}
