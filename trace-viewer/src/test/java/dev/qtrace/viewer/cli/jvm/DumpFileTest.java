package dev.qtrace.viewer.cli.jvm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DumpFileTest {
    private static final long PID = Integer.MAX_VALUE;

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"out.txt", "out.jsonl.gz"})
    void earlierDumpsGiveWayToDumpsAndToATrace(String name) {
        Path out = folder.resolve(name);
        DumpFile.write(out, PID, List.of("first"));

        assertThat(DumpFile.write(out, PID, List.of("second"))).isEqualTo(out).exists();
        TraceNames.forOneJvm(out).removeEarlierDumps();
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void anEarlierTraceIsReplacedWithAllItsSegments() throws IOException {
        Path out = Files.writeString(folder.resolve("out.jsonl"), header(PID, 0));
        Path segment = Files.writeString(folder.resolve("out.1.jsonl"), header(PID, 1));

        assertThat(DumpFile.write(out, PID, List.of("the dump"))).content().contains("the dump");
        assertThat(segment).doesNotExist();
    }

    @Test
    void aTraceThatAnotherJvmIsWritingStays() throws IOException {
        assertStays(header(ProcessHandle.current().pid(), 0), "is still writing it");
    }

    @Test
    void anyOtherFileStays() throws IOException {
        assertStays("Full thread dump, taken with jstack", "will not overwrite");
    }

    private void assertStays(String contents, String cause) throws IOException {
        Path out = Files.writeString(folder.resolve(PID + ".txt"), contents);

        assertThatThrownBy(() -> DumpFile.write(folder.resolve("%p.txt"), PID, List.of("the dump")))
                .hasMessageContaining(cause);
        assertThat(out).hasContent(contents);
    }

    private static String header(long pid, int segment) {
        return "{\"type\":\"header\",\"format\":1,\"traceId\":\"cf26\",\"segment\":" + segment + ",\"pid\":" + pid
                + "}\n";
    }
}
