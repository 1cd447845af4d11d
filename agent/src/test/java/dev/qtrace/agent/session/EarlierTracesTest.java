package dev.qtrace.agent.session;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.agent.record.jvm.ThisJvm;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class EarlierTracesTest {
    private static final long NOBODY = Integer.MAX_VALUE;
    private static final String END = "{\"type\":\"end\",\"time\":1,\"reason\":\"exit\"}\n";

    @TempDir
    Path folder;

    @Test
    void deletesTheOldestFilesUntilTheRestFit() throws IOException {
        ended("app-1.jsonl", "a", 50);
        write("app-2.jsonl", header("b", 0, NOBODY, "x"), 40);
        Path kept = write("app-2.1.jsonl", header("b", 1, NOBODY, "x") + END, 30);
        Path newest = ended("app-3.jsonl", "c", 20);

        cap("app-%p.jsonl", Files.size(kept) + Files.size(newest));

        assertThat(names()).containsExactlyInAnyOrder("app-2.1.jsonl", "app-3.jsonl");
    }

    @Test
    void knowsEveryNameThatOutCanGive() throws IOException {
        write("a+b.2026-01-31_09-05-00.7.jsonl.gz", header("a", 0, 7, "x"), 3600);
        write("a+b.2026-01-31_09-05-00.7.12.jsonl.gz", header("a", 12, NOBODY, "x"), 3000);
        write("a+b.2026-01-31_09-05-00.7-7.jsonl.gz", header("b", 0, NOBODY, "x"), 3600);

        cap("logs/a+b.%t.%p.jsonl.gz", 0);

        assertThat(names()).isEmpty();
    }

    @Test
    void leavesWhatTheAgentDidNotWriteUnderThatName() throws IOException {
        Path saved = ended("app-1-keep.jsonl", "a", 50);
        ended("other-1.jsonl", "b", 50);
        ended("app-2.html", "c", 50);
        ended("app-3.4.jsonl", "d", 50);
        write("app-5.jsonl", "{\"type\":\"header\",\"columns\":3}\n" + END, 3600);
        write("app-6.jsonl", "", 3600);
        Files.createSymbolicLink(folder.resolve("app-7.jsonl"), saved);
        Files.createDirectory(folder.resolve("app-8.jsonl"));
        String[] before = names();

        cap("app-%p.jsonl", 0);

        assertThat(names()).containsExactlyInAnyOrder(before);
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void leavesEverySegmentOfATraceThatMayBeLive() throws IOException {
        String here = ThisJvm.host();
        write("growing-1.jsonl", header("a", 0, NOBODY, here), 3600);
        write("growing-1.1.jsonl", header("a", 1, NOBODY, here), -60);
        write("elsewhere-1.jsonl", header("b", 0, NOBODY, "another-host"), 60);
        Path paused = write("paused-1.jsonl", header("c", 0, ThisJvm.pid(), here), 3600);
        write("killed-1.jsonl", header("d", 0, NOBODY, here), 60);
        write("killed-2.jsonl", header("its pid is now ours", 0, ThisJvm.pid(), here), 60);
        write("killed-3.jsonl", header("e", 0, NOBODY, "another-host"), 3600);

        OutputStream open = Files.newOutputStream(paused, StandardOpenOption.APPEND);
        try (open) {
            for (String stem : new String[] {"growing", "elsewhere", "paused", "killed"}) {
                cap(stem + "-%p.jsonl", 0);
            }
        }

        assertThat(names())
                .containsExactlyInAnyOrder(
                        "growing-1.jsonl", "growing-1.1.jsonl", "elsewhere-1.jsonl", "paused-1.jsonl");
    }

    private void cap(String out, long bytes) {
        EarlierTraces.cap(folder.resolve("new").toFile(), out, bytes);
    }

    private String[] names() {
        return folder.toFile().list();
    }

    private static String header(String traceId, int segment, long pid, String host) {
        return "{\"type\":\"header\",\"format\":1,\"traceId\":\"%s\",\"segment\":%d,\"pid\":%d,\"host\":\"%s\"}\n"
                .formatted(traceId, segment, pid, host);
    }

    private Path ended(String name, String traceId, int secondsAgo) throws IOException {
        return write(name, header(traceId, 0, NOBODY, "x") + END, secondsAgo);
    }

    private Path write(String name, String text, int secondsAgo) throws IOException {
        Path file = folder.resolve(name);
        try (OutputStream plain = Files.newOutputStream(file);
                OutputStream out = name.endsWith(".gz") ? new GZIPOutputStream(plain) : plain) {
            out.write(text.getBytes(UTF_8));
        }
        return Files.setLastModifiedTime(file, FileTime.from(Instant.now().minusSeconds(secondsAgo)));
    }
}
