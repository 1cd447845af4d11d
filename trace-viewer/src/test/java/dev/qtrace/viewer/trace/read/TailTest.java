package dev.qtrace.viewer.trace.read;

import static dev.qtrace.viewer.trace.read.RunningService.SECOND;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.qtrace.viewer.trace.records.End;
import dev.qtrace.viewer.trace.records.Tick;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

class TailTest {
    @TempDir
    Path folder;

    private final List<Tail.Entry> entries = new ArrayList<>();

    @Test
    void goesFromSegmentToSegmentAndPastThoseThatWereDeletedUnread() {
        Path file = folder.resolve("a.jsonl");
        RunningService service = new RunningService(file).healthy(1);

        follow(
                file,
                () -> service.healthy(1).nextSegment().healthy(1),
                () -> {
                    service.nextSegment().healthy(1).nextSegment().healthy(1);
                    for (String name : List.of("a.jsonl", "a.1.jsonl", "a.2.jsonl")) {
                        Files.delete(folder.resolve(name));
                    }
                },
                service::exit);

        assertThat(seconds()).containsExactly(1L, 2L, 3L, 5L);
        assertThat(entries.get(entries.size() - 1).record()).isInstanceOf(End.class);
    }

    @Test
    void stopsWhenANewRunWritesIntoTheSameFile() {
        Path file = folder.resolve("a.jsonl");
        new RunningService(file, 0, "web").healthy(1);

        follow(file, () -> new RunningService(file, 1, "web").healthy(9));

        assertThat(seconds()).containsExactly(1L);
    }

    @Test
    void givesEachRecordItsOwnLineAmongDamagedUnknownAndHalfWrittenOnes() throws IOException {
        Path file = folder.resolve("a.jsonl");
        new RunningService(file);
        append(file, "{\"type\":\"future\"}\n\n{\"type\":\"tick\",\"time\":1}\r\n{oops\n{\"type\":\"tick\",");

        Tail tail = follow(file, () -> append(file, "\"time\":2}\n"));

        assertThat(entries.stream().filter(entry -> entry.record() instanceof Tick))
                .map(entry -> new String(entry.text(), UTF_8))
                .containsExactly("{\"type\":\"tick\",\"time\":1}", "{\"type\":\"tick\",\"time\":2}");
        assertThat(tail.damagedLines()).isEqualTo(1);
    }

    @Test
    void followsCompressedSegments() throws IOException {
        new RunningService(folder.resolve("plain.jsonl"))
                .healthy(1)
                .nextSegment()
                .healthy(1)
                .exit();
        OutputStream first = new GZIPOutputStream(Files.newOutputStream(folder.resolve("a.jsonl.gz")), true);
        Files.copy(folder.resolve("plain.jsonl"), first);
        first.flush();

        follow(folder.resolve("a.jsonl.gz"), first::close, () -> {
            try (OutputStream next = new GZIPOutputStream(Files.newOutputStream(folder.resolve("a.1.jsonl.gz")))) {
                Files.copy(folder.resolve("plain.1.jsonl"), next);
            }
        });

        assertThat(seconds()).containsExactly(1L, 2L);
    }

    /** Does the next thing whenever the tail has caught up, and gives up after the last. */
    private Tail follow(Path file, Executable... meanwhile) {
        Iterator<Executable> steps = List.of(meanwhile).iterator();
        Tail tail = new Tail(Trace.open(file));
        tail.read(entries::add, current -> {
            boolean more = steps.hasNext();
            if (more) {
                assertDoesNotThrow(steps.next());
            }
            return more;
        });

        return tail;
    }

    private List<Long> seconds() {
        return entries.stream()
                .filter(entry -> entry.record() instanceof Tick)
                .map(entry -> ((Tick) entry.record()).time() / SECOND)
                .toList();
    }

    private static void append(Path file, String text) throws IOException {
        Files.writeString(file, text, StandardOpenOption.APPEND);
    }
}
