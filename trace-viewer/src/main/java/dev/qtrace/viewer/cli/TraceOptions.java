package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.trace.Trace;
import java.nio.file.Path;
import picocli.CommandLine.Parameters;

/** One {@code TRACE}, and the options that select a part of it. */
final class TraceOptions extends SelectionOptions {
    @Parameters(index = "0", paramLabel = "TRACE", description = "A trace; its further segments are read with it.")
    private Path path;

    Trace open() {
        return Trace.open(path);
    }
}
