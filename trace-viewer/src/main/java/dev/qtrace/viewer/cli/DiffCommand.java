package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.analysis.Analysis;
import dev.qtrace.viewer.cli.analysis.Evidence;
import dev.qtrace.viewer.cli.options.SelectionOptions;
import dev.qtrace.viewer.render.compare.DiffReport;
import dev.qtrace.viewer.render.compare.DumpDiff;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.report.compare.Difference;
import dev.qtrace.viewer.report.compare.Digest;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "diff", description = "Show what a change did, queue by queue.")
final class DiffCommand extends Subcommand {
    @Option(names = "--all", description = "Also show the queues and figures that did not change.")
    private boolean all;

    @Mixin
    private SelectionOptions part;

    @Parameters(index = "0", paramLabel = "BEFORE", description = "The trace or dumps from before the change.")
    private Path before;

    @Parameters(index = "1", paramLabel = "AFTER", description = "Those from after it.")
    private Path after;

    @Override
    void run(Terminal terminal) {
        Analysis analysis = new Analysis(part.selection(), terminal);
        Evidence old = Evidence.open(List.of(before), () -> List.of(Trace.open(before)), analysis);
        Evidence now = Evidence.open(List.of(after), () -> List.of(Trace.open(after)), analysis);
        if (old.traces().size() != now.traces().size()) {
            throw new InputException("diff compares two traces or two thread dumps, not one of each");
        } else if (old.traces().isEmpty()) {
            DumpDiff.print(old.foremost(terminal), now.foremost(terminal), all, terminal);
        } else {
            List<Trace> both = List.of(old.traces().get(0), now.traces().get(0));
            List<Digest> digests = analysis.digests(both, (trace, diagnosis) -> {});
            DiffReport.print(Difference.of(digests.get(0), digests.get(1)), all, terminal);
        }
    }
}
