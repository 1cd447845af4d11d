package dev.qtrace.viewer.trace.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.records.QueueDefinition;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Sample;
import dev.qtrace.viewer.trace.records.Tick;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.trace.records.Wait;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TraceTest {
    private static final String END = "{\"type\":\"end\",\"time\":9,\"reason\":\"exit\"}\n";
    private static final String THREAD = "{\"type\":\"thread\",\"id\":31,\"name\":\"größe-注文-😀\"}\n";

    /** Several blocks long. */
    private static final String WHOLE = header("a", 0) + (THREAD + tick(1)).repeat(4000) + END;

    @TempDir
    Path folder;

    private record Result(List<TraceRecord> records, ReadSummary summary) {
        List<Long> ticks() {
            return records.stream()
                    .filter(Tick.class::isInstance)
                    .map(tick -> ((Tick) tick).time())
                    .toList();
        }
    }

    @Test
    void readsFieldsInAnyOrderAndSkipsWhatItDoesNotKnow() throws IOException {
        Result result = read(header("a", 0) + """
                {"wokenBy":33,"thread":31,"new":{"a":[1]},"queue":4,"reason":"full","start":9,"duration":2e1,"op":null,"type":"wait"}
                {"type":"fromTheFuture","queue":"any","frames":[1]}
                {"type":"sample","thread":31,"time":5,"weight":7,"state":"RUNNABLE"}
                {"type":"queue","id":4,"class":"Q","family":"Q","order":"fifo","time":1}
                """);

        assertThat(result.records().get(1))
                .isEqualTo(new Wait(31, 4, Reason.FULL, 9, 20, null, 33, 0, null, 0, false, false));
        assertThat(((Sample) result.records().get(2)).cpu()).isEqualTo(TraceRecord.UNKNOWN);
        assertThat(((QueueDefinition) result.records().get(3)).capacity()).isEqualTo(TraceRecord.UNKNOWN);
        assertThat(result.summary()).isEqualTo(new ReadSummary(false, 0, 0, null));
    }

    @Test
    void keepsTheOrderOfLinesAcrossBlocks() throws IOException {
        String ticks = IntStream.range(0, 100_000).mapToObj(TraceTest::tick).collect(Collectors.joining());

        assertThat(read(header("a", 0) + ticks).ticks())
                .isEqualTo(LongStream.range(0, 100_000).boxed().toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void anEncodingWithItsMarkReadsTheSame(String charset) throws IOException {
        byte[] bytes = ("\uFEFF" + WHOLE.replace("\n", "\r\n")).getBytes(Charset.forName(charset));

        assertThat(read(bytes)).isEqualTo(read(WHOLE));
        assertThat(read(gzip(bytes))).isEqualTo(read(WHOLE));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16LE", "UTF-16BE"})
    void utf16WithoutAMarkReadsTheSame(String charset) throws IOException {
        assertThat(read(WHOLE.getBytes(Charset.forName(charset)))).isEqualTo(read(WHOLE));
    }

    @ParameterizedTest
    @ValueSource(strings = {"\r\n", "\r", "\n\n", " \t\n \n", "\r\r\n"})
    void lineEndsAndBlankLinesChangeNothing(String lineEnd) throws IOException {
        assertThat(read(lineEnd + WHOLE.replace("\n", lineEnd))).isEqualTo(read(WHOLE));
    }

    @Test
    void theLastLineNeedsNoLineEnd() throws IOException {
        assertThat(read(WHOLE.strip())).isEqualTo(read(WHOLE));
    }

    @Test
    void aTraceCutOffAtAnyByteGivesItsWholeLinesAndNoDamage() throws IOException {
        String text = header("a", 0) + THREAD + tick(1) + END;
        byte[] bytes = text.getBytes(UTF_8);
        List<TraceRecord> all = read(text).records();
        for (int length = header("a", 0).length(); length < bytes.length - 1; length++) {
            int whole = (int) new String(bytes, 0, length, UTF_8)
                    .chars()
                    .filter(value -> value == '}')
                    .count();

            assertThat(read(Arrays.copyOf(bytes, length)))
                    .isEqualTo(new Result(all.subList(0, whole), new ReadSummary(false, 0, 0, null)));
        }
    }

    @Test
    void cutOffGzipGivesAllThatWasFlushed() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        OutputStream compressor = new GZIPOutputStream(bytes, true);
        compressor.write((header("a", 0) + tick(1) + tick(2)).getBytes(UTF_8));
        compressor.flush();

        assertThat(read(bytes.toByteArray())).isEqualTo(read(header("a", 0) + tick(1) + tick(2)));
    }

    @Test
    void gzipFilesJoinedByCatAreOneTrace() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.write(gzip((header("a", 0) + tick(1)).getBytes(UTF_8)));
        bytes.write(gzip((header("a", 1) + tick(2)).getBytes(UTF_8)));

        assertThat(read(bytes.toByteArray()).ticks()).containsExactly(1L, 2L);
    }

    @Test
    void aWrongGzipChecksumIsReportedAsDamage() throws IOException {
        byte[] bytes = gzip(WHOLE.getBytes(UTF_8));
        bytes[bytes.length - 6] ^= 1;

        assertThat(read(bytes).records()).isEqualTo(read(WHOLE).records());
        assertThat(read(bytes).summary().damagedLines()).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"type\":\"tick\",\"ti",
                "{\"type\":\"tick\",\"time\":",
                "{\"type\":\"tick\",\"new\":",
                "{\"type\":\"tick\",\"time\":\"5\"}",
                "{\"type\":\"tick\",\"time\":99999999999999999999}",
                "{\"type\":\"tick\",\"time\":5}{\"type\":\"tick\",\"time\":6}",
                "{\"type\":\"wait\",\"thread\":1,\"queue\":1,\"reason\":\"full\",\"start\":1,\"duration\":-1}",
                "{\"type\":\"wait\",\"thread\":1,\"reason\":\"full\",\"start\":1,\"duration\":1}",
                "{\"time\":5}",
                "[1]",
                "42",
                "\0\0\0\0",
                "Exception in thread main"
            })
    void aDamagedLineIsSkippedCountedAndLocated(String damaged) throws IOException {
        String before = header("a", 0) + tick(1).repeat(9000);
        for (String lineEnd : List.of("\n", "\r\n")) {
            Result result = read((before + damaged + "\n" + tick(2) + END).replace("\n", lineEnd));

            assertThat(result.ticks()).hasSize(9001).endsWith(1L, 2L);
            assertThat(result.summary()).isEqualTo(new ReadSummary(true, 0, 1, "x.jsonl:9002"));
        }
    }

    @Test
    void readsSegmentsInTheOrderOfTheirNumbersAndLeavesOutAnEarlierRun() throws IOException {
        for (int segment = 1; segment <= 10; segment++) {
            write("x." + segment + ".jsonl", header("a", segment) + tick(segment));
        }
        write("x.11.jsonl", header("earlier", 11) + tick(99) + END);
        write("x.12.jsonl", "");

        Result result = read(header("a", 0) + tick(0));

        assertThat(result.ticks())
                .isEqualTo(LongStream.rangeClosed(0, 10).boxed().toList());
        assertThat(result.summary()).isEqualTo(new ReadSummary(false, 0, 0, null));
    }

    @Test
    void theFirstNameStillOpensATraceWhoseOldestSegmentsAreGone() throws IOException {
        Files.write(folder.resolve("x.3.jsonl.gz"), gzip((header("a", 3) + tick(3)).getBytes(UTF_8)));
        write("x.5.jsonl", header("a", 5) + tick(5) + END);
        write("x.9.jsonl", header("earlier", 9).replace("2026", "2025") + tick(9));

        Result result = read(Trace.open(folder.resolve("x.jsonl.gz")));

        assertThat(result.ticks()).containsExactly(3L, 5L);
        assertThat(result.summary()).isEqualTo(new ReadSummary(true, 4, 0, null));
    }

    @Test
    void aLaterSegmentIsReadAloneWhenNamed() throws IOException {
        write("x.2.jsonl", header("a", 2) + tick(2));

        assertThat(read(Trace.open(write("x.1.jsonl", header("a", 1) + tick(1))))
                        .ticks())
                .containsExactly(1L);
    }

    @Test
    void aSecondPassSeesTheSameRecordsThoughTheFileHasGrown() throws IOException {
        Trace trace = Trace.open(write("x.jsonl", header("a", 0) + tick(1)));
        write("x.jsonl", tick(2));

        assertThat(read(trace).ticks()).containsExactly(1L);
    }

    @Test
    void followsAGrowingTraceThroughHalfLinesAndIntoItsNextSegment() {
        Trace trace = Trace.open(write("x.jsonl", header("a", 0) + tick(1)));
        Queue<Runnable> writes = new ArrayDeque<>(List.of(
                () -> write("x.jsonl", tick(2).substring(0, 9)),
                () -> write("x.jsonl", tick(2).substring(9)),
                () -> write("x.1.jsonl", ""),
                () -> write("x.1.jsonl", header("a", 1) + tick(3)),
                () -> write("x.1.jsonl", END)));
        List<TraceRecord> records = new ArrayList<>();

        ReadSummary summary = trace.follow(records::add, () -> {
            writes.remove().run();
            return true;
        });

        assertThat(new Result(records, summary).ticks()).containsExactly(1L, 2L, 3L);
        assertThat(summary).isEqualTo(new ReadSummary(true, 0, 0, null));
    }

    @Test
    void stopsFollowingWhenANewRunTakesTheFileOver() {
        Path file = write("x.jsonl", header("a", 0) + tick(1));
        List<TraceRecord> records = new ArrayList<>();

        ReadSummary summary = Trace.open(file).follow(records::add, () -> {
            assertThatCode(() -> Files.writeString(file, header("b", 0) + tick(7) + tick(8) + END))
                    .doesNotThrowAnyException();
            return true;
        });

        assertThat(new Result(records, summary).ticks()).containsExactly(1L);
        assertThat(summary.complete()).isFalse();
    }

    @Test
    void whatIsWrittenDuringTheLastPauseIsStillRead() {
        Trace trace = Trace.open(write("x.jsonl", header("a", 0)));

        ReadSummary summary = trace.follow(record -> {}, () -> {
            write("x.jsonl", END);
            return false;
        });

        assertThat(summary.complete()).isTrue();
    }

    @Test
    void aFolderGivesEachTraceOnceAndNamesWhatItSkips() {
        Path first = write("x.jsonl", header("a", 0) + tick(1));
        Path second = write("x.1.jsonl", header("a", 1) + tick(2));
        write("y.4.jsonl", header("b", 4) + tick(3));
        write("other.jsonl", "{\"level\":\"INFO\"}\n");
        write("notes.txt", "hello");
        List<String> skipped = new ArrayList<>();

        assertThat(Traces.open(List.of(folder), skipped::add))
                .map(trace -> read(trace).ticks())
                .containsExactly(List.of(1L, 2L), List.of(3L));
        assertThat(Traces.open(List.of(second, first), skipped::add)).hasSize(1);
        assertThat(skipped).singleElement().asString().contains("other.jsonl is not a qtrace trace");
    }

    @Test
    void refusesWhatIsNotATraceAndSaysWhatItIs() {
        assertRefused("", "is empty");
        assertRefused("\uFEFF \n\n", "is empty");
        assertRefused("FLR\0\0\2\0\1", "Flight Recorder");
        assertRefused("{\n  \"type\": \"header\"\n}\n", "one JSON object on each line");
        assertRefused(tick(1) + header("a", 0), "first line is not a header");
        assertRefused(header("a", 0).substring(0, 30), "header, the first line, is damaged");
        assertRefused("{\"type\":\"header\",\"format\":2,\"pid\":\"new\"}\n", "trace format 2");
        assertRefused(header("a", 0) + header("b", 0), "more than one trace");
        assertRefused(header("a", 0) + header("a", 0), "repeats segment 0");
        assertThatThrownBy(() -> Trace.open(folder)).hasMessageContaining("is a folder");
        assertThatThrownBy(() -> Trace.open(folder.resolve("none/x.jsonl"))).hasMessageContaining("no such file");
    }

    @Test
    void nestingIsRefusedOnlyBeyond64() throws IOException {
        String start = header("a", 0) + "{\"type\":\"tick\",\"time\":1,\"new\":";

        assertThat(read(start + "[".repeat(63) + "]".repeat(63) + "}\n").ticks())
                .containsExactly(1L);
        assertRefused(start + "[".repeat(64) + "]".repeat(64) + "}\n", "nested more than 64");
        assertRefused(header("a", 0) + "[".repeat(100_000), "nested more than 64");
    }

    @Test
    void aLineIsRefusedOnlyBeyond16Megabytes() throws IOException {
        String longest = "{\"type\":\"tick\",\"time\":1}";
        longest += " ".repeat(Blocks.LONGEST_LINE - longest.length());

        assertThat(read(header("a", 0) + longest + "\n").ticks()).containsExactly(1L);
        assertRefused(header("a", 0) + longest + " \n", "more than 16 MB");
    }

    private void assertRefused(String text, String cause) {
        assertThatThrownBy(() -> read(text))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("x.jsonl", cause);
    }

    private Result read(String text) throws IOException {
        return read(text.getBytes(UTF_8));
    }

    private Result read(byte[] bytes) throws IOException {
        return read(Trace.open(Files.write(folder.resolve("x.jsonl"), bytes)));
    }

    private static Result read(Trace trace) {
        List<TraceRecord> records = new ArrayList<>();
        return new Result(records, trace.read(records::add));
    }

    private Path write(String name, String text) {
        try {
            return Files.writeString(folder.resolve(name), text, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static byte[] gzip(byte[] plain) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream compressor = new GZIPOutputStream(bytes)) {
            compressor.write(plain);
        }
        return bytes.toByteArray();
    }

    private static String header(String traceId, int segment) {
        return "{\"type\":\"header\",\"format\":1,\"traceId\":\"%s\",\"segment\":%d,\"startedAt\":\"2026-01-01T00:00:00Z\"}\n"
                .formatted(traceId, segment);
    }

    private static String tick(int time) {
        return "{\"type\":\"tick\",\"time\":" + time + "}\n";
    }
}
