package dev.qtrace.viewer.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.Trace;
import dev.qtrace.viewer.trace.Traces;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A file made from a trace. Like the trace it is its owner's alone, and it appears whole or not at all. */
record OutputFile(Path path) {

    interface Contents {
        void writeTo(Writer out) throws IOException;
    }

    /** Refuses before the work begins what can be seen to fail. */
    OutputFile {
        if (Files.isDirectory(path)) {
            throw new InputException(path + " is a folder; name a file in it");
        }
        if (!Traces.among(List.of(path)).isEmpty()) {
            throw new InputException(path + " is a trace and will not be overwritten; choose another name with -o");
        }
    }

    /** {@code x.html} for {@code x.jsonl.gz}. */
    static OutputFile beside(Trace trace, String extension) {
        String stem = String.valueOf(trace.path().getFileName()).replaceFirst("(\\.jsonl?)?(\\.gz)?$", "");
        return new OutputFile(trace.path().resolveSibling(stem + extension));
    }

    void write(Contents contents) {
        try {
            if (Files.isSymbolicLink(path) || (Files.exists(path) && !Files.isRegularFile(path))) {
                // Such as /dev/stdout, which must be written to and not replaced.
                writeTo(path, contents);
                return;
            }
            Path part = Files.createTempFile(path.toAbsolutePath().resolveSibling(""), ".qtrace", ".part");
            part.toFile().deleteOnExit();
            writeTo(part, contents);
            Files.move(part, path, ATOMIC_MOVE);
        } catch (UncheckedIOException e) {
            throw InputException.cannot("write", path, new IOException(Main.describe(e), e));
        } catch (IOException e) {
            throw InputException.cannot("write", path, e);
        }
    }

    private static void writeTo(Path file, Contents contents) throws IOException {
        try (Writer out = new BufferedWriter(new OutputStreamWriter(Files.newOutputStream(file), UTF_8))) {
            contents.writeTo(out);
        }
    }
}
