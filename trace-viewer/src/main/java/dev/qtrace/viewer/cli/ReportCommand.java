package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.analysis.Analysis;
import dev.qtrace.viewer.cli.analysis.Evidence;
import dev.qtrace.viewer.cli.options.FindingOptions;
import dev.qtrace.viewer.cli.options.SelectionOptions;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.model.Model;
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
import dev.qtrace.viewer.values.Figures;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "report", description = "Say which queue stalls, why, and in which line of code.")
final class ReportCommand extends Subcommand {
    @Option(names = "--json", description = "Print the report as JSON.")
    private boolean json;

    @Option(
            names = "--fail-on",
            paramLabel = "SEVERITY",
            description = "Exit with 1 if a finding is this bad or worse: critical, warning or info.")
    private @Nullable Severity failOn;

    @Mixin
    private FindingOptions findings;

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

    /** What keeps a report without findings from passing {@code --fail-on}. */
    private final List<String> gaps = new ArrayList<>();

    private final List<Path> blind = new ArrayList<>();

    @Override
    void run(Terminal terminal) {
        Analysis analysis = new Analysis(part.selection(), findings.packages, findings.ignores(), terminal);
        Evidence evidence = Evidence.open(paths, () -> Traces.open(paths, terminal::tell), analysis);
        List<Trace> traces = evidence.traces();
        if (explain && (json || traces.size() > 1)) {
            throw new InputException("--explain is for the text report on one trace");
        }
        if (traces.isEmpty()) {
            reportDumps(evidence.dumps(), terminal);
        } else if (traces.size() == 1) {
            reportOne(traces.get(0), analysis.of(traces.get(0)), terminal);
        } else if (json) {
            FleetJson report = new FleetJson();
            BiConsumer<Trace, TraceDiagnosis> add = report::add;
            report.print(Fleet.of(analysis.digests(traces, add.andThen(this::judge))), terminal.out());
        } else {
            FleetReport.print(Fleet.of(analysis.digests(traces, this::judge)), all, terminal);
        }
        if (!blind.isEmpty()) {
            gaps.add(0, blind.get(0) + Figures.andMore(blind.size() - 1) + " recorded nothing");
        }
        if (failOn != null && status == OK && !gaps.isEmpty()) {
            throw new InputException("--fail-on cannot pass: " + gaps.get(0));
        }
    }

    private void judge(Trace trace, TraceDiagnosis diagnosis) {
        status = failOn != null && diagnosis.reaches(failOn) ? FAIL_ON_MET : status;
        Model model = diagnosis.model();
        if (model.sawNothing()) {
            blind.add(trace.path());
        }
        model.capsHit().forEach(cap -> gaps.add(trace.path() + " was not read in full, since " + cap.words()));
    }

    private void reportDumps(List<DumpDiagnosis> jvms, Terminal terminal) {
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
        for (DumpDiagnosis jvm : jvms) {
            status = failOn != null && jvm.reaches(failOn) ? FAIL_ON_MET : status;
            if (jvm.isCutOff()) {
                gaps.add("a dump is cut off");
            }
        }
    }

    private void reportOne(Trace trace, TraceDiagnosis diagnosis, Terminal terminal) {
        judge(trace, diagnosis);
        if (json) {
            JsonReport.print(JsonReport.of(diagnosis), terminal.out());
        } else {
            TextReport.print(diagnosis, all, terminal);
        }
        if (explain) {
            TextReport.explain(diagnosis.passes(), terminal);
        }
    }
}
