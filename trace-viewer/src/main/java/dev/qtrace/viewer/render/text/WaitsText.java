package dev.qtrace.viewer.render.text;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.render.terminal.Table;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The parts of the report that tell of waits outside queues: chains, the table of blockers, and what is unexplained. */
final class WaitsText {
    private static final List<String> HEADINGS = List.of("BLOCKER", "KIND", "THREADS WAITING", "FREE", "REFUSED");
    private static final int MOST_ROWS = 6;
    private static final int MOST_UNEXPLAINED = 5;
    private static final int NAME_WIDTH = 48;

    private WaitsText() {}

    /** {@code http-1..40 -> Inventory.permits -> http-41..48 -> lookup -> lookup-1}; empty if one step says it all. */
    static Optional<String> chain(Finding finding) {
        if (finding.chain().size() < 2 || finding.kind() == Kind.DEADLOCK) {
            return Optional.empty();
        }
        Stream<String> steps =
                finding.chain().stream().flatMap(step -> Stream.of(ThreadNames.of(step.threads()), step.waitsOn()));
        return Optional.of(
                Stream.concat(steps, Stream.of(ThreadNames.of(finding.culprit().threads())))
                        .filter(part -> !part.isEmpty())
                        .collect(Collectors.joining(" -> ")));
    }

    /** Without an alarm this is the report's first line, and an all-clear only if every long wait could be judged. */
    static void printVerdict(Diagnosis diagnosis, Sheet out, Colors colors) {
        Model model = diagnosis.model();
        String examined = Figures.count(model.queues().size(), "queue")
                + (model.blockers().isEmpty()
                        ? ""
                        : " and " + Figures.count(model.blockers().size(), "other blocker"))
                + " over " + Figures.duration(model.span().duration()) + ".";
        if (!diagnosis.unexplained().isEmpty()) {
            out.println(colors.yellow("No cause found") + " in " + examined);
        } else if (model.queues().isEmpty() && model.blockers().isEmpty()) {
            out.println("No queue was used in " + Figures.duration(model.span().duration()) + ".");
        } else {
            out.println(colors.green("No stall found") + " in " + examined);
        }
        out.println();
    }

    static void printUnexplained(Diagnosis diagnosis, boolean all, Sheet out, Colors colors) {
        List<ChainStep> waits = diagnosis.unexplained();
        if (waits.isEmpty()) {
            return;
        }
        out.println(colors.yellow("UNEXPLAINED")
                + "  long waits in the application's code, which may be idleness or a stall");
        waits.stream()
                .limit(all ? Long.MAX_VALUE : MOST_UNEXPLAINED)
                .forEach(wait -> out.paragraph(ThreadNames.of(wait.threads()) + ": "
                        + Figures.duration(wait.waitNanos()) + " on " + wait.waitsOn() + ", at " + wait.frame()));
        if (!all && waits.size() > MOST_UNEXPLAINED) {
            out.println(colors.dim("  and " + Figures.count(waits.size() - MOST_UNEXPLAINED) + " more (--all)"));
        }
        out.println();
    }

    /** The blockers in a finding's chain, and the semaphores that made somebody wait or turned work away. */
    static void printBlockers(Diagnosis diagnosis, boolean all, Sheet out) {
        Model model = diagnosis.model();
        Set<Blocker> shown = new java.util.LinkedHashSet<>();
        diagnosis.findings().stream()
                .filter(Finding::isAlarm)
                .flatMap(finding -> Stream.concat(
                        Stream.ofNullable(finding.on()),
                        finding.chain().stream().flatMap(step -> Stream.ofNullable(step.on()))))
                .filter(model.blockers()::contains)
                .filter(blocker -> blocker.waitNanos() > 0)
                .forEach(shown::add);
        boolean everything = all || !model.selection().queues().isEmpty();
        model.blockers().stream()
                .filter(blocker -> everything
                        || (blocker instanceof TracedQueue semaphore
                                && semaphore.capacity() > 0
                                && semaphore.waitNanos() + semaphore.totals().emptyPolls() > 0))
                .sorted(Comparator.comparingLong(Blocker::waitNanos).reversed())
                .forEach(shown::add);
        if (shown.isEmpty()) {
            return;
        }
        Table table = new Table(column -> column < 2, HEADINGS);
        shown.stream()
                .limit(everything ? Long.MAX_VALUE : MOST_ROWS)
                .forEach(blocker -> table.add(row(blocker, model.span())));
        out.table(table);
        out.println();
    }

    private static List<String> row(Blocker blocker, Span whole) {
        TracedQueue semaphore = blocker instanceof TracedQueue queue ? queue : null;
        return List.of(
                SafeText.of(blocker.name(), NAME_WIDTH),
                blocker.kind(),
                Figures.rough(whole.share(blocker.waitNanos())),
                semaphore == null || semaphore.depth() < 0
                        ? "-"
                        : semaphore.depth() + (semaphore.capacity() > 0 ? "/" + semaphore.capacity() : ""),
                semaphore == null ? "-" : Figures.count(semaphore.totals().emptyPolls()));
    }
}
