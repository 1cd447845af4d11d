package dev.qtrace.viewer.cli.options;

import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.read.Traces;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Parameters;

/** One {@code TRACE}, and the options that select a part of it. */
public final class TraceOptions extends SelectionOptions {
    @Parameters(
            arity = "1..*",
            paramLabel = "TRACE",
            hideParamSyntax = true,
            description = "A trace; its further segments are read with it.")
    public List<Path> paths;

    /** A pattern such as {@code x.*} gives several files for one trace. */
    public Trace open() {
        if (paths.size() == 1) {
            return Trace.open(paths.get(0));
        }
        List<Trace> traces = Traces.open(paths, skipped -> {});
        if (traces.size() > 1) {
            throw new InputException("name one trace, not " + traces.size() + "; qtrace report compares several");
        }
        return traces.get(0);
    }
}
