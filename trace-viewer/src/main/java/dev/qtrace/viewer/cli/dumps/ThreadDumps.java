package dev.qtrace.viewer.cli.dumps;

import dev.qtrace.viewer.cli.jvm.DumpFile;
import dev.qtrace.viewer.cli.jvm.TargetJvm;
import dev.qtrace.viewer.cli.os.PerformanceData;
import dev.qtrace.viewer.cli.os.PerformanceData.Collector;
import dev.qtrace.viewer.dumps.DumpSeries;
import dev.qtrace.viewer.dumps.read.DumpFiles;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.render.terminal.Table;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.render.text.DumpReport;
import dev.qtrace.viewer.report.Ignores;
import dev.qtrace.viewer.report.dumps.DumpDiagnosis;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.values.Figures;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** The file that holds the dumps of one JVM, and its collectors before and after. */
public record ThreadDumps(Path file, List<Collector> before, List<Collector> after) {
    private static final int WANTED = 3;
    private static final Duration APART = Duration.ofSeconds(1);

    /** Takes and saves them; fewer than three if the JVM ends meanwhile, as one with a full heap well may. */
    public static ThreadDumps take(TargetJvm target, Path out) {
        List<Collector> before = PerformanceData.collectors(target.process());
        List<Collector> after = before;
        List<String> texts = new ArrayList<>();
        try {
            while (texts.size() < WANTED) {
                if (!texts.isEmpty()) {
                    LockSupport.parkNanos(APART.toNanos());
                }
                // With -l the JVM would walk its heap, to find who holds each lock of java.util.concurrent.
                texts.add(target.ask(jvm -> jvm.command("Thread.print")));
                after = PerformanceData.collectors(target.process());
            }
        } catch (InputException e) {
            if (texts.isEmpty()) {
                throw e;
            }
        }
        return new ThreadDumps(DumpFile.write(out, target.pid(), texts), before, after);
    }

    /** Prints their report, and the collectors' times. */
    public void report(Terminal terminal) {
        List<DumpSeries> series = DumpFiles.read(List.of(file), empty -> {});
        series.forEach(jvm -> DumpReport.print(DumpDiagnosis.of(jvm, List.of(), Ignores.NONE), false, terminal));
        Sheet out = new Sheet(terminal, false);
        out.println();
        printCollectors(out);
        out.println();
        out.println("Thread dumps: " + SafeText.of(file.toString()));
    }

    private void printCollectors(Sheet out) {
        if (after.isEmpty() || after.size() != before.size()) {
            out.println("The collectors' counts and times are unknown: the JVM shares no performance data on them.");
            return;
        }
        Table table = new Table(
                column -> column == 0, List.of("COLLECTOR", "RUNS", "TIME", "RUNS DURING DUMPS", "TIME DURING DUMPS"));
        for (int index = 0; index < after.size(); index++) {
            Collector then = before.get(index);
            Collector now = after.get(index);
            table.add(List.of(
                    now.name(),
                    Figures.count(now.runs()),
                    Figures.duration(now.time().toNanos()),
                    Figures.count(now.runs() - then.runs()),
                    Figures.duration(now.time().minus(then.time()).toNanos())));
        }
        out.table(table);
    }
}
