package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.analysis.LiveView;
import dev.qtrace.viewer.cli.console.Interruption;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(name = "watch", description = "Follow a growing trace until it ends.")
final class WatchCommand implements Callable<Integer> {
    @ParentCommand
    private Main main;

    @Parameters(paramLabel = "TRACE", description = "A trace.")
    private Path source;

    @Override
    public Integer call() {
        try (Interruption interruption = new Interruption()) {
            new LiveView(Selection.ALL, main.terminal(), interruption).follow(Trace.open(source), () -> true);
        }
        return ExitStatus.OK;
    }
}
