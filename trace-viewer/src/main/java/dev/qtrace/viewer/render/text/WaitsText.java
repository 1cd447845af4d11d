package dev.qtrace.viewer.render.text;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Unknown;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.render.terminal.Table;
import dev.qtrace.viewer.report.Prominence;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The parts of the report that tell of waits outside queues: chains, the table of blockers, and what is unexplained. */
final class WaitsText {
    private static final List<String> HEADINGS =
            List.of("BLOCKER", "KIND", "THREADS WAITING", "PERMITS FREE", "TAKEN/s", "REFUSED/s");
    private static final int MOST_ROWS = 6;
    private static final int MOST_UNEXPLAINED = 5;
    private static final int MOST_FRAMES = 4;
    private static final int NAME_WIDTH = 48;

    private WaitsText() {}

    /** {@code http-1..40 -> Inventory.permits -> http-41..48 -> lookup -> lookup-1}; empty if one step says it all. */
    static Optional<String> chain(Finding finding) {
        if (finding.chain().size() < 2 || finding.kind() == Kind.DEADLOCK) {
            return Optional.empty();
        }
        Stream<String> steps =
                finding.chain().stream().flatMap(step -> Stream.of(ThreadNames.of(step.threads()), step.waitsOn()));
        // Where the culprit is only the last waiting call, the chain ends at its blocker, and is no cycle.
        Frame last = finding.chain().get(finding.chain().size() - 1).frame();
        boolean onlyWaits = finding.kind() != Kind.POOL_STARVATION
                && last != null
                && last.equals(finding.culprit().frame());
        String culprit = onlyWaits ? "" : ThreadNames.of(finding.culprit().threads());
        return Optional.of(Stream.concat(steps, Stream.of(culprit))
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(" -> ")));
    }

    static void printUnexplained(Diagnosis passes, Sheet out, Colors colors) {
        List<Unknown> waits = passes.unknowns();
        if (waits.isEmpty()) {
            return;
        }
        out.println(colors.yellow("UNEXPLAINED") + (passes.facts().source().snapshots() > 0 ? "  " : "  long ")
                + "waits in your code, which may be idleness or a stall");
        out.some(waits, MOST_UNEXPLAINED).forEach(wait -> {
            ChainStep where = wait.where();
            String untimed = ThreadNames.of(where.threads()) + ": " + where.waitsOn();
            out.paragraph(
                    (passes.facts().source().snapshots() > 0 ? untimed : where.words()) + "; " + wait.reason() + ".");
            // The call that the application made, and its own frames from there on.
            List<Frame> frames = where.stack().frames();
            int call = out.all()
                    ? 0
                    : Math.max(0, where.stack().above(where.frame()).size() - 1);
            out.some(frames.subList(call, frames.size()), MOST_FRAMES)
                    .forEach(frame -> out.println(colors.dim("      at " + frame)));
        });
        if (!out.all() && waits.size() > MOST_UNEXPLAINED) {
            out.println(colors.dim("  and " + Figures.count(waits.size() - MOST_UNEXPLAINED) + " more (--all)"));
        }
        out.println();
    }

    /** The semaphores that limit something. A finding says all there is of its other blockers, which {@code all} adds. */
    static void printBlockers(Model model, Prominence prominence, boolean all, Sheet out, Colors colors) {
        boolean everything = all || !model.selection().queues().isEmpty();
        List<Blocker> blockers = Stream.concat(
                        prominence.blockers().stream().filter(blocker -> blocker instanceof TracedQueue),
                        model.blockers().stream()
                                .filter(blocker -> everything)
                                .sorted(Comparator.comparingLong(Blocker::waitNanos)
                                        .reversed()))
                .distinct()
                .toList();
        if (blockers.isEmpty()) {
            return;
        }
        out.table(table(
                blockers.stream().limit(everything ? Long.MAX_VALUE : MOST_ROWS).toList(), model.span()));
        out.hidden(everything ? 0 : blockers.size() - MOST_ROWS, "more blocker");
        out.println();
    }

    /** The figures are those of {@code span}, but for the free permits, which are those at the end. */
    private static List<String> row(Blocker blocker, Span span) {
        List<String> cells = new ArrayList<>(List.of(
                SafeText.of(blocker.name(), NAME_WIDTH),
                blocker.kind(),
                Figures.rough(span.share(blocker.waitNanosIn(span)))));
        if (blocker instanceof TracedQueue semaphore) {
            Totals totals = semaphore.series().totals(span);
            boolean counted = semaphore.definition().isCounted()
                    && !semaphore.definition().inferred();
            String ofAll = semaphore.capacity() > 0 ? " of " + semaphore.capacity() : "";
            cells.add(semaphore.depth() < 0 ? "-" : semaphore.depth() + ofAll);
            cells.add(counted ? Figures.rough(span.perSecond(totals.dequeued())) : "-");
            cells.add(counted ? Figures.rough(span.perSecond(totals.emptyPolls())) : "-");
        }
        return cells;
    }

    /** The columns of permits are there only if a row has them. */
    static Table table(List<Blocker> blockers, Span span) {
        List<List<String>> rows =
                blockers.stream().map(blocker -> row(blocker, span)).toList();
        int columns = rows.stream().mapToInt(List::size).max().orElse(1);
        Table table = new Table(column -> column < 2, HEADINGS.subList(0, columns));
        rows.forEach(table::add);
        return table;
    }
}
