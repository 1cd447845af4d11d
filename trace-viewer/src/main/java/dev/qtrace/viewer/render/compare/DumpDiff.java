package dev.qtrace.viewer.render.compare;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.render.terminal.Table;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.render.text.Headline;
import dev.qtrace.viewer.report.compare.Digest.Brief;
import dev.qtrace.viewer.report.dumps.DumpDiagnosis;
import dev.qtrace.viewer.report.dumps.StackGroup;
import dev.qtrace.viewer.values.Figures;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** What a change did, by thread dumps: the findings, then how many threads are busy in each method. */
public final class DumpDiff {
    private DumpDiff() {}

    /** With {@code all}, also the methods whose count did not change. */
    public static void print(DumpDiagnosis before, DumpDiagnosis after, boolean all, Terminal terminal) {
        Sheet out = new Sheet(terminal, all);
        Colors colors = terminal.colors();
        out.println(SafeText.of("Before: " + before.series().last().file() + ", " + before.scope()));
        out.println(SafeText.of("After:  " + after.series().last().file() + ", " + after.scope()));
        out.println();
        Map<String, String> gone = alarms(before);
        alarms(after)
                .forEach((key, words) -> out.println(
                        (gone.remove(key) == null ? colors.red("NEW    ") : colors.yellow("STILL  ")) + words));
        // Dumps never give an all-clear.
        gone.values().forEach(words -> out.println(colors.yellow("GONE?  ") + words));
        Headline.of(after)
                .ifPresent(headline -> out.println("After: " + SafeText.of(headline.verdict() + headline.detail())));
        out.println();

        Map<String, Integer> earlier = busyThreads(before);
        Map<String, Integer> later = busyThreads(after);
        Table table = new Table(column -> column == 0, List.of("BUSY THREADS IN", "BEFORE", "AFTER"));
        Stream.concat(earlier.keySet().stream(), later.keySet().stream())
                .distinct()
                .filter(method -> all || !Objects.equals(earlier.get(method), later.get(method)))
                .forEach(method -> table.add(List.of(
                        method,
                        Figures.count(earlier.getOrDefault(method, 0)),
                        Figures.count(later.getOrDefault(method, 0)))));
        out.table(table);
    }

    /** By kind and culprit, since a lock's address differs from run to run. */
    private static Map<String, String> alarms(DumpDiagnosis diagnosis) {
        Map<String, String> alarms = new LinkedHashMap<>();
        diagnosis.findings().stream()
                .filter(Finding::isAlarm)
                .forEach(finding -> alarms.putIfAbsent(
                        finding.kind() + " " + finding.culprit().method(), DiffReport.describe(Brief.of(finding, ""))));
        return alarms;
    }

    private static Map<String, Integer> busyThreads(DumpDiagnosis diagnosis) {
        Stream<StackGroup> busy = diagnosis.groups().filter(group -> !group.idle());
        Map<String, Integer> counts = new LinkedHashMap<>();
        busy.forEach(
                group -> counts.merge(group.frame().method(), group.threads().size(), Integer::sum));
        return counts;
    }
}
