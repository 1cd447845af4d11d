package dev.qtrace.agent.record.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.qtrace.agent.record.jvm.ThisJvm;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TraceFileTest {
    private static final int MAX_SIZE = 64 * 1024;

    @TempDir
    Path directory;

    @Test
    void staysUnderItsCapByDeletingTheOldestSegments() throws IOException {
        TraceFile file = TraceFile.create(directory.resolve("x.jsonl").toFile(), MAX_SIZE);
        byte[] line = ("x".repeat(999) + "\n").getBytes(UTF_8);

        for (int lines = 0; lines < 500; lines++) {
            if (file.isFull(0)) {
                file.startNextSegment();
            }
            ByteArrayOutputStream pending = new ByteArrayOutputStream();
            pending.writeBytes(line);
            file.drain(pending);
            file.flush();
            assertThat(bytesOnDisk()).isLessThanOrEqualTo(MAX_SIZE);
        }
        file.close();

        assertThat(bytesOnDisk()).isGreaterThan(MAX_SIZE / 2);
        assertThat(directory.resolve("x.jsonl")).doesNotExist();
        assertThat(directory.resolve("x." + file.segment() + ".jsonl")).exists();
    }

    @Test
    void refusesToOverwriteAFileThatIsNoTrace() throws IOException {
        Path notes = Files.writeString(directory.resolve("notes.txt"), "precious");

        assertThatIOException()
                .isThrownBy(() -> TraceFile.create(notes.toFile(), MAX_SIZE))
                .withMessageContaining("is not a trace");
        assertThat(notes).hasContent("precious");
    }

    @Test
    void replacesAnEarlierTraceWithItsSegmentsAndNothingElse() throws IOException {
        Path first = Files.writeString(directory.resolve("x.jsonl"), header(0));
        Path segment = Files.writeString(directory.resolve("x.1.jsonl"), header(1));
        Path otherTrace = Files.writeString(directory.resolve("x.4121.jsonl"), header(0));
        Path otherFile = Files.writeString(directory.resolve("x.2.jsonl"), "{}");

        TraceFile.create(first.toFile(), MAX_SIZE).close();

        assertThat(first).isEmptyFile();
        assertThat(segment).doesNotExist();
        assertThat(otherTrace).exists();
        assertThat(otherFile).exists();
    }

    @Test
    void writesTheStartAsAnIsoInstant() {
        for (String instant : new String[] {"2026-01-31T09:05:00.000Z", "2028-02-29T23:59:59.007Z"}) {
            assertThat(ThisJvm.instant(Instant.parse(instant).toEpochMilli())).isEqualTo(instant);
        }
    }

    private static String header(int segment) {
        return "{\"type\":\"header\",\"segment\":" + segment + ",\"pid\":" + ThisJvm.pid() + "}\n";
    }

    private long bytesOnDisk() throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.mapToLong(file -> file.toFile().length()).sum();
        }
    }
}
