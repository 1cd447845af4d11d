package dev.qtrace.viewer.cli.analysis;

import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.dumps.DumpSeries;
import dev.qtrace.viewer.dumps.read.DumpFiles;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.report.dumps.DumpDiagnosis;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.read.Traces;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;

/**
 * What the files on a command line hold: traces, or else thread dumps.
 *
 * @param dumps one for each JVM: the one with the worst finding first, and of equals the latest
 */
public record Evidence(List<Trace> traces, List<DumpDiagnosis> dumps) {
    private static final String ACCEPTED =
            "qtrace reads its own traces, and thread dumps from jstack, kill -3, jcmd, ThreadInfo,"
                    + " VisualVM, Spring Boot's actuator, a javacore or IntelliJ";

    /** {@code traces} opens them as traces, or refuses to. */
    public static Evidence open(List<Path> paths, Supplier<List<Trace>> traces, Analysis analysis) {
        String refusal = "a trace cannot come from standard input";
        try {
            if (!paths.contains(DumpFiles.STANDARD_INPUT)) {
                return new Evidence(traces.get(), List.of());
            }
        } catch (InputException notTraces) {
            if (!Traces.among(paths).isEmpty()) {
                throw notTraces;
            }
            refusal = String.valueOf(notTraces.getMessage());
        }
        List<Path> empty = new ArrayList<>();
        List<DumpSeries> jvms = DumpFiles.read(paths, empty::add);
        if (jvms.isEmpty()) {
            throw new InputException("no thread found, and " + refusal + ". " + ACCEPTED);
        }
        if (!analysis.selection().equals(Selection.ALL)) {
            throw new InputException("--from, --to and --queue are for traces, not for thread dumps");
        }
        empty.forEach(file -> analysis.terminal().tell("skipped: " + file + " has no thread in it"));
        List<DumpDiagnosis> dumps = new ArrayList<>();
        jvms.forEach(
                series -> dumps.add(0, DumpDiagnosis.of(series, analysis.applicationPackages(), analysis.ignores())));
        dumps.sort(Comparator.comparing((DumpDiagnosis jvm) -> !jvm.reaches(Severity.CRITICAL))
                .thenComparing(jvm -> !jvm.reaches(Severity.WARNING)));
        return new Evidence(List.of(), dumps);
    }

    /** The dumps of the first JVM, for a command that shows one. */
    public DumpDiagnosis foremost(Terminal terminal) {
        if (dumps.size() > 1) {
            terminal.tell("the dumps are of " + dumps.size() + " JVMs; this is the one in "
                    + dumps.get(0).series().last().file() + ", and qtrace report shows all");
        }
        return dumps.get(0);
    }
}
