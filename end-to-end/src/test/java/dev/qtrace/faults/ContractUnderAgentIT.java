package dev.qtrace.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Trace;
import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tracing changes nothing that the queues' contract suite can see. */
@Order(1)
@Execution(CONCURRENT)
class ContractUnderAgentIT {
    /** Named by path: a dependency on it would break the builds that skip compiling tests, as the launcher's does. */
    private static final Path SUITE = Built.QUEUES.resolveSibling("qtrace-queues-tests.jar");

    /** Recording each step is slow, so at full detail only the parts run in which threads meet or memory matters. */
    private static final Object[] AT_FULL_DETAIL = {
        "BlockingTest", "DelayTest", "HandoffTest", "RetentionTest", "SerializationTest", "StressTest"
    };

    @ParameterizedTest(name = "{0} with detail={2}")
    @CsvSource({
        "jdk, java.util.concurrent., waits",
        "jdk, java.util.concurrent., full",
        "ours, dev.qtrace.queues., waits",
        "ours, dev.qtrace.queues., full"
    })
    void theContractHoldsUnderTheAgent(String queues, String theirPackage, String detail) {
        Path[] libraries = Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .filter(entry -> entry.endsWith(".jar"))
                .map(Path::of)
                .toArray(Path[]::new);
        Object[] parts = detail.equals("full") ? AT_FULL_DETAIL : new Object[0];
        Fork fork = Launch.program(Jvm.current(), "dev.qtrace.queues.contract.RunContract", parts)
                .agent("quiet=true,maxSize=16m,detail=" + detail)
                .jvmOptions(
                        "-Xmx512m",
                        "-Dqtrace.queues=" + queues,
                        "-Dqtrace.stress=" + (detail.equals("full") ? 50 : 300))
                .classPath(SUITE)
                .classPath(libraries)
                .quickStart()
                .runLong()
                .succeeded();

        assertThat(fork.stdout()).containsPattern("\\d{3} passed, 0 failed");
        assertThat(fork.stderr()).doesNotContain("qtrace:");
        // The last two segments show that the agent was still at work when the suite ended.
        List<Path> segments = Trace.segments(fork.traceFile());
        List<JsonNode> last = segments.stream()
                .skip(Math.max(0, segments.size() - 2))
                .flatMap(segment -> Trace.readSegment(segment).records().stream())
                .toList();
        assertThat(last).anyMatch(record -> record.path("class").asText().startsWith(theirPackage));
        assertThat(last)
                .noneMatch(record -> List.of("failure", "family-off", "class-skipped")
                        .contains(record.path("code").asText()));
    }
}
