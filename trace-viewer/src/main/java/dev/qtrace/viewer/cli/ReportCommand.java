package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.Severity;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.render.JsonReport;
import dev.qtrace.viewer.render.TextReport;
import dev.qtrace.viewer.render.terminal.Progress;
import dev.qtrace.viewer.render.terminal.Terminal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(name = "report", description = "Say which queue stalls, why, and in which line of code.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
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
    private TraceOptions trace;

    @Override
    public Integer call() {
        Terminal terminal = main.terminal();
        Diagnosis diagnosis;
        try (Progress progress = terminal.progress("reading")) {
            diagnosis = Diagnosis.of(Model.read(trace.open(), trace.selection(), applicationPackages, progress));
        }
        if (json) {
            JsonReport.print(diagnosis, terminal.out());
        } else {
            TextReport.print(diagnosis, all, terminal);
        }
        return failOn != null && diagnosis.reaches(failOn) ? ExitStatus.FAIL_ON_MET : ExitStatus.OK;
    }
}
