package dev.qtrace.viewer.render;

import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Traces;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Objects;

/** Writes a file whole or not at all. Like the trace that it tells of, it is readable by its owner alone. */
public final class PrivateFile {
    @FunctionalInterface
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private PrivateFile() {}

    /** The name of a file made from a trace: {@code x.html} for {@code x.jsonl.gz}. */
    public static Path beside(Path trace, String extension) {
        return trace.resolveSibling(
                String.valueOf(trace.getFileName()).replaceFirst("(\\.jsonl?)?(\\.gz)?$", extension));
    }

    /** Refuses what can be seen to fail or do harm, before the reading, which can take a while. */
    public static Path checked(Path file) {
        Path folder = file.toAbsolutePath().getParent();
        if (folder == null || Files.isDirectory(file)) {
            throw new InputException("cannot write " + file + ": it is a directory");
        }
        if (!Files.isDirectory(folder)) {
            throw new InputException("cannot write " + file + ": no such directory");
        }
        if (!Traces.among(List.of(file)).isEmpty()) {
            throw new InputException("will not overwrite " + file + ": it is a trace");
        }
        return file;
    }

    /** Throws an {@link InputException} if it cannot be written; a file that was there is then left as it was. */
    public static void write(Path file, Content content) {
        try {
            replace(file, content);
        } catch (UncheckedIOException e) {
            throw InputException.cannot("write", file, Objects.requireNonNull(e.getCause()));
        } catch (IOException e) {
            throw InputException.cannot("write", file, e);
        }
    }

    private static void replace(Path file, Content content) throws IOException {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            // A pipe or a device must be written to, not replaced.
            writeInPlace(file, content);
            return;
        }
        Path target = Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
        Path draft = Files.createTempFile(target.getParent(), ".qtrace-", ".part");
        // Ctrl-C skips the finally below.
        draft.toFile().deleteOnExit();
        try {
            writeInPlace(draft, content);
            Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    private static void writeInPlace(Path file, Content content) throws IOException {
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
            content.writeTo(out);
        }
    }
}
