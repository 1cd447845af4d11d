package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.analysis.Analysis;
import dev.qtrace.viewer.cli.analysis.Evidence;
import dev.qtrace.viewer.cli.options.SelectionOptions;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.render.compare.FleetJson;
import dev.qtrace.viewer.render.compare.FleetReport;
import dev.qtrace.viewer.render.json.DumpJson;
import dev.qtrace.viewer.render.json.JsonReport;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.render.text.DumpReport;
import dev.qtrace.viewer.render.text.TextReport;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.report.compare.Fleet;
import dev.qtrace.viewer.report.dumps.DumpDiagnosis;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.read.Traces;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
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

    @Option(
            names = "--explain",
            description = "Also print what each pass of the diagnosis found. For one trace, without --json.")
    private boolean explain;

    @Mixin
    private SelectionOptions part;

    @Parameters(
            arity = "1..*",
            paramLabel = "TRACE|DUMP",
            description =
                    "A trace. Several, or a folder, are compared by creation site. Or thread dumps, with - for stdin.")
    private List<Path> paths;

    @Override
    public Integer call() {
        Terminal terminal = main.terminal();
        Analysis analysis = new Analysis(part.selection(), applicationPackages, terminal);
        Evidence evidence = Evidence.open(paths, () -> Traces.open(paths, terminal::tell), analysis);
        List<Trace> traces = evidence.traces();
        if (explain && (json || traces.size() > 1)) {
            throw new InputException("--explain is for the text report on one trace");
        }
        if (traces.isEmpty()) {
            return reportDumps(evidence.dumps(), terminal);
        }
        List<Trace> blind = new ArrayList<>();
        List<String> capped = new ArrayList<>();
        BiConsumer<Trace, TraceDiagnosis> noteIfBlind = (trace, diagnosis) -> {
            if (diagnosis.model().sawNothing()) {
                blind.add(trace);
            }
            diagnosis
                    .model()
                    .capsHit()
                    .forEach(cap -> capped.add(trace.path() + " was not read in full, since " + cap.words()));
        };
        boolean failed = traces.size() == 1
                ? reportOne(analysis, traces.get(0), noteIfBlind)
                : reportMany(analysis, traces, noteIfBlind);
        if (failOn != null && !failed && !blind.isEmpty()) {
            throw new InputException("--fail-on cannot pass: " + blind.get(0).path()
                    + (blind.size() == 1 ? "" : " and " + (blind.size() - 1) + " more") + " recorded nothing");
        }
        if (failOn != null && !failed && !capped.isEmpty()) {
            throw new InputException("--fail-on cannot pass: " + capped.get(0));
        }
        return failed ? ExitStatus.FAIL_ON_MET : ExitStatus.OK;
    }

    private int reportDumps(List<DumpDiagnosis> jvms, Terminal terminal) {
        if (json) {
            DumpJson.print(jvms, terminal.out());
        } else {
            for (DumpDiagnosis jvm : jvms) {
                if (jvms.size() > 1) {
                    String heading = "One of " + jvms.size() + " JVMs: " + jvm.scope() + ", in "
                            + jvm.series().last().file();
                    terminal.out().printf("%n%s%n%n", terminal.colors().bold(heading));
                }
                DumpReport.print(jvm, all, terminal);
                if (explain) {
                    TextReport.explain(jvm.passes(), terminal);
                }
            }
        }
        boolean failed = failOn != null && jvms.stream().anyMatch(jvm -> jvm.reaches(Objects.requireNonNull(failOn)));
        if (failOn != null && !failed && jvms.stream().anyMatch(DumpDiagnosis::isCutOff)) {
            throw new InputException("--fail-on cannot pass: a dump is cut off");
        }
        return failed ? ExitStatus.FAIL_ON_MET : ExitStatus.OK;
    }

    private boolean reportOne(Analysis analysis, Trace trace, BiConsumer<Trace, TraceDiagnosis> each) {
        TraceDiagnosis diagnosis = analysis.of(trace);
        each.accept(trace, diagnosis);
        if (json) {
            JsonReport.print(diagnosis, main.terminal().out());
        } else {
            TextReport.print(diagnosis, all, main.terminal());
        }
        if (explain) {
            TextReport.explain(diagnosis.passes(), main.terminal());
        }
        return failOn != null && diagnosis.reaches(failOn);
    }

    private boolean reportMany(Analysis analysis, List<Trace> traces, BiConsumer<Trace, TraceDiagnosis> each) {
        Fleet fleet;
        if (json) {
            FleetJson report = new FleetJson();
            fleet = Fleet.of(analysis.digests(traces, each.andThen(report::add)));
            report.print(fleet, main.terminal().out());
        } else {
            fleet = Fleet.of(analysis.digests(traces, each));
            FleetReport.print(fleet, all, main.terminal());
        }
        return failOn != null && fleet.reaches(failOn);
    }
}
