package dev.qtrace.viewer.cli.options;

import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Traces;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Where a command is to write what it makes of a trace. */
public final class OutputFile {
    private OutputFile() {}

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
}
