package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.analysis.Analysis;
import dev.qtrace.viewer.cli.options.SelectionOptions;
import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.compare.Fleet;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.render.compare.FleetJson;
import dev.qtrace.viewer.render.compare.FleetReport;
import dev.qtrace.viewer.render.json.JsonReport;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.render.text.TextReport;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.read.Traces;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(name = "report", description = "Say which queue stalls, why, and in which line of code.")
final class ReportCommand implements Callable<Integer> {
    @ParentCommand
    private Main main;

    @Option(names = "--json", description = "Print the report as JSON.")
    private boolean json;

    @Option(
            names = "--fail-on",
            paramLabel = "SEVERITY",
            description = "Exit with 1 if a finding is this bad or worse: critical, warning or info.")
    private @Nullable Severity failOn;

    @Option(
            names = "--app",
            paramLabel = "PACKAGE",
            split = ",",
            description = "Blame only code in this package or class, instead of guessing what is yours. Repeatable.")
    private List<String> applicationPackages = new ArrayList<>();

    @Option(names = "--all", description = "Show idle queues, every finding and whole stacks.")
    private boolean all;

    @Mixin
    private SelectionOptions part;

    @Parameters(
            arity = "1..*",
            paramLabel = "TRACE",
            description = "A trace. Several, or a folder, are compared by creation site.")
    private List<Path> paths;

    @Override
    public Integer call() {
        Terminal terminal = main.terminal();
        Analysis analysis = new Analysis(part.selection(), applicationPackages, terminal);
        List<Trace> traces = Traces.open(paths, terminal::tell);
        boolean failed = traces.size() == 1
                ? reportOne(analysis.of(traces.get(0)), terminal)
                : reportMany(analysis, traces, terminal);
        return failed ? ExitStatus.FAIL_ON_MET : ExitStatus.OK;
    }

    private boolean reportOne(Diagnosis diagnosis, Terminal terminal) {
        if (json) {
            JsonReport.print(diagnosis, terminal.out());
        } else {
            TextReport.print(diagnosis, all, terminal);
        }
        return failOn != null && diagnosis.reaches(failOn);
    }

    private boolean reportMany(Analysis analysis, List<Trace> traces, Terminal terminal) {
        Fleet fleet;
        if (json) {
            FleetJson report = new FleetJson();
            fleet = Fleet.of(analysis.digests(traces, report::add));
            report.print(fleet, terminal.out());
        } else {
            fleet = Fleet.of(analysis.digests(traces));
            FleetReport.print(fleet, all, terminal);
        }
        return failOn != null && fleet.reaches(failOn);
    }
}
