package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.analysis.Analysis;
import dev.qtrace.viewer.cli.analysis.Evidence;
import dev.qtrace.viewer.cli.options.ApplicationOption;
import dev.qtrace.viewer.cli.options.TraceOptions;
import dev.qtrace.viewer.dumps.read.DumpFiles;
import dev.qtrace.viewer.render.PrivateFile;
import dev.qtrace.viewer.render.html.DumpPage;
import dev.qtrace.viewer.render.html.HtmlPage;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.report.Ignores;
import dev.qtrace.viewer.report.dumps.DumpDiagnosis;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "view", description = "Write a trace, or thread dumps, as one HTML page: findings and timeline.")
final class ViewCommand extends Subcommand {
    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE.html",
            description = "Where to write it. Default: beside the trace, with .html for .jsonl.")
    private @Nullable Path output;

    @Mixin
    private ApplicationOption application;

    @Mixin
    private TraceOptions options;

    @Override
    void run(Terminal terminal) {
        Analysis analysis = new Analysis(options.selection(), application.packages, Ignores.NONE, terminal);
        Evidence evidence = Evidence.open(options.paths, () -> List.of(options.open()), analysis);
        if (evidence.traces().isEmpty()) {
            view(evidence.foremost(terminal), terminal);
            return;
        }
        Trace trace = evidence.traces().get(0);
        Path file = PrivateFile.checked(output != null ? output : HtmlPage.beside(trace.path()));
        HtmlPage page = analysis.page(trace);
        page.write(file);
        page.diagnosis().model().warnings().forEach(terminal::tell);
        terminal.out().println("Timeline: " + SafeText.of(file.toString()));
    }

    private void view(DumpDiagnosis dumps, Terminal terminal) {
        Path source = dumps.series().last().file();
        Path beside = HtmlPage.beside(source.equals(DumpFiles.STANDARD_INPUT) ? Path.of("dumps") : source);
        Path file = PrivateFile.checked(output != null ? output : beside);
        if (dumps.series().dumps().stream().anyMatch(dump -> isSameFile(dump.file(), file))) {
            throw new InputException("will not overwrite " + file + ": it holds the dumps");
        }
        DumpPage.write(dumps, file);
        terminal.out().println("Page: " + SafeText.of(file.toString()));
    }

    private static boolean isSameFile(Path one, Path other) {
        return one.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize());
    }
}
