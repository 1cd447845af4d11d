package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.analysis.Analysis;
import dev.qtrace.viewer.cli.options.SelectionOptions;
import dev.qtrace.viewer.render.compare.DiffReport;
import dev.qtrace.viewer.report.compare.Difference;
import dev.qtrace.viewer.report.compare.Digest;
import dev.qtrace.viewer.trace.read.Trace;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(name = "diff", description = "Show what a change did, queue by queue.")
final class DiffCommand implements Callable<Integer> {
    @ParentCommand
    private Main main;

    @Option(names = "--all", description = "Also show the queues and figures that did not change.")
    private boolean all;

    @Mixin
    private SelectionOptions part;

    @Parameters(index = "0", paramLabel = "BEFORE", description = "The trace from before the change.")
    private Path before;

    @Parameters(index = "1", paramLabel = "AFTER", description = "The trace from after it.")
    private Path after;

    @Override
    public Integer call() {
        List<Digest> digests =
                new Analysis(part.selection(), main.terminal()).digests(List.of(Trace.open(before), Trace.open(after)));
        DiffReport.print(Difference.of(digests.get(0), digests.get(1)), all, main.terminal());
        return ExitStatus.OK;
    }
}
