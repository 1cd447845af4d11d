package dev.qtrace.viewer.cli.options;

import dev.qtrace.viewer.trace.read.Trace;
import java.nio.file.Path;
import picocli.CommandLine.Parameters;

/** One {@code TRACE}, and the options that select a part of it. */
public final class TraceOptions extends SelectionOptions {
    @Parameters(index = "0", paramLabel = "TRACE", description = "A trace; its further segments are read with it.")
    private Path path;

    public Trace open() {
        return Trace.open(path);
    }
}
