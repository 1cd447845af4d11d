package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.analysis.Analysis;
import dev.qtrace.viewer.cli.analysis.Evidence;
import dev.qtrace.viewer.cli.options.OutputFile;
import dev.qtrace.viewer.cli.options.TraceOptions;
import dev.qtrace.viewer.dumps.read.DumpFiles;
import dev.qtrace.viewer.render.html.DumpPage;
import dev.qtrace.viewer.render.html.HtmlPage;
import dev.qtrace.viewer.render.terminal.Progress;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.report.dumps.DumpDiagnosis;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(name = "view", description = "Write a trace, or thread dumps, as one HTML page: findings and timeline.")
final class ViewCommand implements Callable<Integer> {
    @ParentCommand
    private Main main;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE.html",
            description = "Where to write it. Default: beside the trace, with .html for .jsonl.")
    private @Nullable Path output;

    @Option(
            names = "--app",
            paramLabel = "PACKAGE",
            split = ",",
            description = "Blame only code in this package or class, instead of guessing what is yours. Repeatable.")
    private List<String> applicationPackages = new ArrayList<>();

    @Mixin
    private TraceOptions options;

    @Override
    public Integer call() {
        Terminal terminal = main.terminal();
        Analysis analysis = new Analysis(options.selection(), applicationPackages, terminal);
        Evidence evidence = Evidence.open(options.paths(), () -> List.of(options.open()), analysis);
        if (evidence.traces().isEmpty()) {
            return view(evidence.foremost(terminal), terminal);
        }
        Trace trace = evidence.traces().get(0);
        Path file = OutputFile.checked(output != null ? output : HtmlPage.beside(trace.path()));
        HtmlPage page;
        try (Progress progress = terminal.progress("reading")) {
            page = HtmlPage.read(trace, options.selection(), applicationPackages, progress);
        }
        Analysis.requireSelected(page.diagnosis().model());
        page.write(file);
        page.diagnosis().model().warnings().forEach(terminal::tell);
        terminal.out().println("Timeline: " + SafeText.of(file.toString()));
        return ExitStatus.OK;
    }

    private int view(DumpDiagnosis dumps, Terminal terminal) {
        Path source = dumps.series().last().file();
        Path beside = HtmlPage.beside(source.equals(DumpFiles.STANDARD_INPUT) ? Path.of("dumps") : source);
        Path file = OutputFile.checked(output != null ? output : beside);
        if (dumps.series().dumps().stream().anyMatch(dump -> isSameFile(dump.file(), file))) {
            throw new InputException("will not overwrite " + file + ": it holds the dumps");
        }
        DumpPage.write(dumps, file);
        terminal.out().println("Page: " + SafeText.of(file.toString()));
        return ExitStatus.OK;
    }

    private static boolean isSameFile(Path one, Path other) {
        return one.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize());
    }
}
