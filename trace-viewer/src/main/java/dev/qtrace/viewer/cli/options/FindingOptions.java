package dev.qtrace.viewer.cli.options;

import dev.qtrace.viewer.report.Ignores;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --app} and {@code --ignore}, for the commands that a script or an alert acts on. */
public final class FindingOptions extends ApplicationOption {
    @Option(names = "--ignore", paramLabel = "FILE", description = "Hide the findings that match a line of this file.")
    private @Nullable Path ignore;

    public Ignores ignores() {
        return ignore == null ? Ignores.NONE : Ignores.read(ignore);
    }
}
