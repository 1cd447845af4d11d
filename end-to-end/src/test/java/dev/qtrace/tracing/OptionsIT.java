package dev.qtrace.tracing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.Report;
import dev.qtrace.kit.Trace;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The options after {@code -javaagent:qtrace-agent.jar=}. */
class OptionsIT {
    private static final String ARRAY = "JdkQueues.arrayBlocking";
    private static final String LINKED = "JdkQueues.linkedBlocking";
    private static final String DEQUE = "JdkQueues.linkedBlockingDeque";

    @OnOldestAndNewestJvm
    void anUnknownOptionGetsOneLineThatNamesItAndTheValidOnes(Jvm jvm) throws IOException {
        assertThat(refusal(jvm, "maxsixe=1m"))
                .contains("maxsixe", "out", "detail", "include", "exclude", "duration", "maxSize", "quiet");
    }

    @ParameterizedTest
    @CsvSource({
        "detail=everything, detail, full",
        "duration=soon, duration, soon",
        "duration=-5s, duration, -5s",
        "duration=99999999999999999999h, duration, 99999999999999999999h",
        "maxSize=big, maxSize, big",
        "maxSize=0, maxSize, 0",
        "quiet=perhaps, quiet, perhaps",
        "detail, detail, detail"
    })
    void aBadValueGetsOneLineThatNamesIt(String option, String name, String hint) throws IOException {
        assertThat(refusal(Jvm.current(), option)).contains(name, hint);
    }

    @Test
    void withoutOptionsItNamesTheTraceAfterThePidAndSaysSoInOneLine() {
        Fork fork = withRawOptions("").run().succeeded();
        String name = "qtrace-" + fork.pid() + ".jsonl";

        assertThat(fork.stderr().lines()).singleElement().asString().contains(name);
        Subjects.assertExactCounts(fork, Trace.read(fork.directory().resolve(name)), ARRAY);
    }

    @Test
    void outExpandsThePidAndTheTimeAndCompresses() throws IOException {
        Fork fork = withRawOptions("=out=run-%p-at-%t.jsonl.gz").run().succeeded();
        List<Path> traces = traces(fork);

        assertThat(traces).hasSize(1);
        assertThat(traces.get(0).getFileName().toString())
                .matches("run-" + fork.pid() + "-at-\\d{4}[-\\dT_]+Z?\\.jsonl\\.gz");
        try (InputStream whole = new GZIPInputStream(Files.newInputStream(traces.get(0)))) {
            assertThat(new String(whole.readAllBytes(), ISO_8859_1)).contains("\"type\":\"end\"");
        }
        Subjects.assertExactCounts(fork, Trace.read(traces.get(0)), ARRAY);
        assertThat(Report.of(traces.get(0)).complete()).isTrue();
    }

    @Test
    void durationEndsTheTraceWhileTheApplicationGoesOn() {
        try (Fork fork =
                Programs.launch(Jvm.current(), "Busy").agent("duration=1s").start()) {
            fork.awaitStdout("ready=true").awaitTrace("the end", trace -> trace.has("end"));
            List<JsonNode> records = fork.trace().records();
            JsonNode end = records.get(records.size() - 1);
            fork.finish().succeeded();

            assertThat(end.get("reason").asText()).isEqualTo("duration");
            assertThat(end.get("time").asLong()).isGreaterThanOrEqualTo(MILLISECONDS.toNanos(1000));
            assertThat(fork.trace().records()).isEqualTo(records);
            assertThat(Programs.printedNumber(fork, "consumed")).isEqualTo(Programs.printedNumber(fork, "produced"));
        }
    }

    @Test
    void excludeLeavesClassesAndCreationSitesAlone() {
        String homeMade = "HomeMadeQueues.lockedQueue";
        Fork fork = Programs.launch(Jvm.current(), "Traffic", ARRAY, LINKED, DEQUE, homeMade)
                .agent("exclude=java.util.concurrent.ArrayBlockingQueue;*Deque;*.HomeMadeQueues")
                .run()
                .succeeded();

        Subjects.assertExactCounts(fork, fork.trace(), LINKED);
        assertThat(fork.trace().queues())
                .extracting(queue -> queue.get("class").asText())
                .noneMatch(name -> name.matches(".*(ArrayBlockingQueue|Deque|LockedQueue)"));
    }

    @Test
    void aClassThatIsNoQueueIsLeftAloneWithoutInclude() {
        Fork fork = Programs.launch(Jvm.current(), "Traffic", "HomeMadeQueues.monitorMailbox", ARRAY)
                .run()
                .succeeded();

        Subjects.assertExactCounts(fork, fork.trace(), ARRAY);
        assertThat(fork.trace().queuesCreatedIn("monitorMailbox(")).isEmpty();
    }

    @Test
    void maxSizeDropsTheOldestSegmentsAndEachThatRemainsCanBeReadAlone() throws IOException {
        try (Fork fork = Programs.launch(Jvm.current(), "Busy")
                .agent("detail=full,maxSize=1m")
                .start()) {
            fork.awaitStdout("ready=true").await("the first segment to go", () -> !Files.exists(fork.traceFile()));
            fork.finish().succeeded();
            List<Path> segments = Trace.segments(fork.traceFile());

            assertThat(segments).hasSizeGreaterThan(1);
            assertThat(segments.stream()
                            .mapToLong(file -> file.toFile().length())
                            .sum())
                    .isLessThanOrEqualTo(1 << 20);
            for (Path segment : segments) {
                JsonNode header = Trace.readSegment(segment).records().get(0);
                assertThat(segment).hasFileName("trace." + header.get("segment") + ".jsonl");
                assertThat(header.get("traceId"))
                        .isEqualTo(fork.trace().records().get(0).get("traceId"));
                assertThat(segment).isRegularFile().satisfies(HarmlessIT::assertOwnerOnly);
            }
            assertThat(fork.report().complete()).isTrue();

            Path alone = Launch.newDirectory("segment").resolve("alone.jsonl");
            Files.copy(segments.get(segments.size() - 1), alone);
            assertThat(Report.of(alone).queues()).isNotEmpty();
        }
    }

    @Test
    void aNewTraceReplacesEverySegmentOfAnOldOne() throws IOException {
        Path directory = Launch.newDirectory("reused");
        Programs.launch(Jvm.current(), "Traffic", LINKED).in(directory).run().succeeded();
        Files.copy(directory.resolve("trace.jsonl"), directory.resolve("trace.1.jsonl"));

        Fork fork = Programs.launch(Jvm.current(), "Traffic", ARRAY)
                .in(directory)
                .run()
                .succeeded();

        assertThat(fork.report().queues())
                .extracting(queue -> queue.get("createdAt").asText())
                .anyMatch(site -> site.contains(ARRAY))
                .noneMatch(site -> site.contains(LINKED));
    }

    private static Launch withRawOptions(String options) {
        return Programs.launch(Jvm.current(), "Traffic", ARRAY)
                .withoutAgent()
                .jvmOptions("-javaagent:" + Built.AGENT + options);
    }

    /** Returns the agent's one line, having checked that the application ran, untraced. */
    private static String refusal(Jvm jvm, String option) throws IOException {
        Fork fork = Programs.launch(jvm, "Secrets", "x").agent(option).run().succeeded();

        assertThat(fork.stdout().lines()).containsExactly("done=true");
        assertThat(traces(fork)).isEmpty();
        assertThat(fork.stderr().lines()).singleElement().asString().startsWith("qtrace");
        return fork.stderr();
    }

    private static List<Path> traces(Fork fork) throws IOException {
        try (Stream<Path> files = Files.list(fork.directory())) {
            return files.filter(file -> file.getFileName().toString().contains(".jsonl"))
                    .toList();
        }
    }
}
