package dev.qtrace.tracing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import java.io.IOException;
import java.nio.file.Files;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Beside other agents that rewrite the same classes, before them and after them. */
@Order(1)
class OtherAgentsIT {
    private static final String[] NAMES = {
        "JdkQueues.linkedBlocking",
        "JdkQueues.concurrentLinked",
        "JdkQueues.overridingSubclass",
        "HomeMadeQueues.lockedQueue",
        "HomeMadeQueues.monitorQueue"
    };

    enum Place {
        QTRACE_FIRST,
        QTRACE_LAST
    }

    static Stream<Arguments> places() {
        return Jvm.oldestAndNewest().stream()
                .flatMap(jvm -> Stream.of(Place.values()).map(place -> Arguments.of(jvm, place)));
    }

    @ParameterizedTest(name = "{0}, {1}")
    @MethodSource("places")
    @Execution(CONCURRENT)
    void countsStayExactAndJacocoStillMeasures(Jvm jvm, Place place) throws IOException {
        Fork fork = beside("-javaagent:" + Built.library("jacoco") + "=destfile=coverage.exec", jvm, place)
                .run()
                .succeeded();

        assertThat(fork.stderr()).isEmpty();
        Subjects.assertExactCounts(fork, fork.trace(), NAMES);
        assertThat(Files.readString(fork.directory().resolve("coverage.exec"), ISO_8859_1))
                .contains("HomeMadeQueues$LockedQueue");
    }

    @ParameterizedTest(name = "{0}, {1}")
    @MethodSource("places")
    @Execution(CONCURRENT)
    void countsStayExactAndOpenTelemetryStarts(Jvm jvm, Place place) {
        Fork fork = beside("-javaagent:" + Built.library("opentelemetry-javaagent"), jvm, place)
                .jvmOptions(
                        // On Java 8 it needs four times as long to start. Executors are where the two agents meet.
                        "-Dotel.instrumentation.common.default-enabled=" + (jvm.feature() > 8),
                        "-Dotel.instrumentation.executors.enabled=true",
                        "-Dotel.traces.exporter=none",
                        "-Dotel.metrics.exporter=none",
                        "-Dotel.logs.exporter=none",
                        "-Dotel.resource.providers.aws.enabled=false",
                        "-Dotel.resource.providers.azure.enabled=false",
                        "-Dotel.resource.providers.gcp.enabled=false")
                .runLong()
                .succeeded();

        assertThat(fork.stderr())
                .contains("opentelemetry-javaagent - version")
                .doesNotContain("qtrace:", "ERROR", "Exception");
        Subjects.assertExactCounts(fork, fork.trace(), NAMES);
        // Where it comes first, its own pool is running by then.
        assertThat(fork.trace().records("notice"))
                .allMatch(notice -> notice.get("message")
                        .asText()
                        .startsWith("java.util.concurrent.ThreadPoolExecutor got no probes"));
    }

    private static Launch beside(String other, Jvm jvm, Place place) {
        String qtrace = "-javaagent:" + Built.AGENT + "=quiet=true,out=trace.jsonl";
        Launch launch = Programs.launch(jvm, "Traffic", (Object[]) NAMES).withoutAgent();
        return place == Place.QTRACE_FIRST ? launch.jvmOptions(qtrace, other) : launch.jvmOptions(other, qtrace);
    }
}
