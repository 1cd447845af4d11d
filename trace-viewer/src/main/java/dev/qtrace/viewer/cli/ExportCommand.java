package dev.qtrace.viewer.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qtrace.viewer.cli.analysis.Analysis;
import dev.qtrace.viewer.cli.options.TraceOptions;
import dev.qtrace.viewer.render.PrivateFile;
import dev.qtrace.viewer.render.export.CsvExport;
import dev.qtrace.viewer.render.export.Excerpt;
import dev.qtrace.viewer.render.export.PerfettoExport;
import dev.qtrace.viewer.render.terminal.Progress;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.read.Trace;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "export", description = "Write a trace for Perfetto or a spreadsheet.")
final class ExportCommand extends Subcommand {
    /** In lower case, as help, completion and error messages show them. */
    enum Format {
        perfetto,
        csv
    }

    @Option(names = "--format", required = true, paramLabel = "FORMAT", description = "perfetto or csv.")
    private Format format;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Where to write. Unless given: to stdout, or beside the trace if that is a terminal.")
    private @Nullable Path out;

    @Mixin
    private TraceOptions source;

    @Override
    void run(Terminal terminal) throws IOException {
        Trace trace = source.open();
        Path file = destination(trace, terminal);
        TraceDiagnosis diagnosis = new Analysis(source.selection(), terminal).of(trace);
        try (Progress progress = terminal.progress("exporting")) {
            Excerpt excerpt = new Excerpt(trace, diagnosis.model(), progress);
            if (file == null) {
                write(excerpt, diagnosis, terminal.out());
            } else {
                PrivateFile.write(
                        file,
                        bytes -> write(excerpt, diagnosis, new BufferedWriter(new OutputStreamWriter(bytes, UTF_8))));
            }
        }
        diagnosis.model().warnings().forEach(terminal::tell);
        if (file != null) {
            terminal.tell("wrote " + file + (format == Format.perfetto ? "; open it at ui.perfetto.dev" : ""));
        }
    }

    private @Nullable Path destination(Trace trace, Terminal terminal) {
        if (out != null) {
            return out.toString().equals("-") ? null : PrivateFile.checked(out);
        }
        return terminal.interactive()
                ? PrivateFile.beside(trace.path(), format == Format.csv ? ".csv" : ".perfetto.json")
                : null;
    }

    private void write(Excerpt excerpt, TraceDiagnosis diagnosis, Writer writer) throws IOException {
        switch (format) {
            case perfetto -> PerfettoExport.write(excerpt, diagnosis, writer);
            case csv -> CsvExport.write(excerpt, diagnosis, writer);
        }
        writer.flush();
    }
}
