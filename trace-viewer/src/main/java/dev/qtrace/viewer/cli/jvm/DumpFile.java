package dev.qtrace.viewer.cli.jvm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qtrace.viewer.render.PrivateFile;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Decoding;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.read.Traces;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.zip.GZIPOutputStream;

/** Thread dumps in the place of a trace. Their first line tells them from a file that must not be replaced. */
public final class DumpFile {
    private static final String FIRST_WORDS = "qtrace thread dumps of process ";
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("yyyy-MM-dd_HH-mm-ss");

    private DumpFile() {}

    /** Takes {@code out} as the agent would, and returns the file's name. */
    public static Path write(Path out, long pid, List<String> dumps) {
        TraceNames names = TraceNames.forProcess(out, pid);
        Path file = names.folder.resolve(names.name.replace("%t", TIME.format(OffsetDateTime.now(ZoneOffset.UTC))));
        List<Path> segments = Traces.among(List.of(file)).isEmpty() ? List.of() : segmentsOfEndedTrace(file, pid);
        PrivateFile.write(file, plain -> {
            try (OutputStream text = file.toString().endsWith(".gz") ? new GZIPOutputStream(plain) : plain) {
                text.write((FIRST_WORDS + pid + "\n\n" + String.join("\n", dumps)).getBytes(UTF_8));
            }
        });
        segments.stream().skip(1).forEach(segment -> segment.toFile().delete());
        return file;
    }

    private static List<Path> segmentsOfEndedTrace(Path file, long pid) {
        Trace earlier = Trace.open(file);
        long writer = earlier.header().pid();
        if (writer != pid
                && ProcessHandle.of(writer).isPresent()
                && !earlier.read(record -> {}).complete()) {
            throw new InputException("will not overwrite " + file + ": process " + writer + " is still writing it");
        }
        return earlier.files();
    }

    static boolean holdsDumps(Path file) {
        if (!Files.isRegularFile(file)) {
            return false;
        }
        try (InputStream plain = Files.newInputStream(file);
                InputStream text = Decoding.toUtf8(plain)) {
            return new String(text.readNBytes(FIRST_WORDS.length()), UTF_8).equals(FIRST_WORDS);
        } catch (IOException e) {
            return false;
        }
    }
}
