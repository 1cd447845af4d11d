package dev.qtrace.viewer.render.compare;

import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.render.terminal.Table;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.report.Contents;
import dev.qtrace.viewer.report.compare.BlockerFigures;
import dev.qtrace.viewer.report.compare.Difference;
import dev.qtrace.viewer.report.compare.Difference.BlockerPair;
import dev.qtrace.viewer.report.compare.Difference.Pair;
import dev.qtrace.viewer.report.compare.Digest;
import dev.qtrace.viewer.report.compare.Digest.Brief;
import dev.qtrace.viewer.report.compare.Measure;
import dev.qtrace.viewer.report.compare.SiteFigures;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import java.util.List;
import java.util.Optional;

/** What a change did, for a person: findings first, then the queues whose work took longer, waited or got done more or less. */
public record DiffReport(Sheet out, Colors colors) {
    private static final int MOST_UNEXPLAINED = 3;

    /** With {@code all}, also the queues and figures that did not change. */
    public static void print(Difference difference, boolean all, Terminal terminal) {
        new DiffReport(new Sheet(terminal, all), terminal.colors()).print(difference, all);
    }

    private void print(Difference difference, boolean all) {
        Digest before = difference.before();
        Digest after = difference.after();
        out.println(heading("Before: ", before));
        out.println(heading("After:  ", after));
        out.println();
        difference.appeared().forEach(finding -> out.println(colors.red("NEW    ") + describe(finding)));
        difference.remaining().forEach(finding -> out.println(colors.yellow("STILL  ") + describe(finding)));
        difference.gone().forEach(finding -> printGone(finding, difference));
        if (!before.reaches(Severity.WARNING) && !after.reaches(Severity.WARNING)) {
            boolean clear = before.isConclusive() && after.isConclusive();
            out.println((clear ? "No stall found" : "No cause found") + " in either trace.");
        }
        printDoubts("before", before);
        printDoubts("after", after);
        out.println();

        List<Pair> shown = difference.pairs().stream()
                .filter(pair -> all || pair.rebuilt() || !pair.changes().isEmpty())
                .toList();
        shown.forEach(pair -> print(pair, all ? List.of(Measure.values()) : pair.changes()));
        printBlockers(difference.blockers());
        long hidden = difference.pairs().size()
                - shown.size()
                + printUnpaired("Only before: ", difference.onlyBefore(), all)
                + printUnpaired("Only after:  ", difference.onlyAfter(), all);
        out.hidden(hidden, "unchanged or idle queue");
        for (Digest digest : List.of(before, after)) {
            digest.warnings().forEach(warning -> out.note(digest.trace().path() + ": " + warning));
        }
    }

    private void printGone(Brief finding, Difference difference) {
        Optional<Pair> lessDone = difference.withLessDone(finding);
        if (difference.hasVanished(finding)) {
            out.println(colors.yellow("VANISHED  ") + describe(finding));
            out.paragraph("Its queue is not in the later trace, so that cannot show whether the stall is mended.");
        } else {
            boolean sure = difference.after().isConclusive() && lessDone.isEmpty();
            out.println((sure ? colors.green("GONE   ") : colors.yellow("GONE?  ")) + describe(finding));
            lessDone.ifPresent(pair -> out.paragraph("Its queue now completes less than half as much work."));
        }
    }

    private void printDoubts(String side, Digest digest) {
        if (digest.sawNothing()) {
            out.println(colors.yellow("Nothing was recorded") + " " + side + ", so a stall cannot be ruled out.");
        } else if (!digest.unexplained().isEmpty()) {
            out.println(colors.yellow("UNEXPLAINED") + "  "
                    + Figures.count(digest.unexplained().size(), "long wait") + " " + side);
            out.some(digest.unexplained(), MOST_UNEXPLAINED).forEach(out::paragraph);
        } else if (digest.doubt() != null && !digest.reaches(Severity.WARNING)) {
            out.println(colors.yellow("In doubt") + " " + side + ": " + SafeText.of(digest.doubt()) + ".");
        }
    }

    private void printBlockers(List<BlockerPair> pairs) {
        if (pairs.isEmpty()) {
            return;
        }
        Table table = new Table(column -> column < 2, List.of("BLOCKER", "KIND", "THREADS WAITING", "REFUSED/s"));
        for (BlockerPair pair : pairs) {
            BlockerFigures before = pair.before();
            BlockerFigures after = pair.after();
            String waiting = fromTo(Figures.rough(before.waiting()), Figures.rough(after.waiting()));
            String refused = fromTo(Figures.rough(before.refusedPerSecond()), Figures.rough(after.refusedPerSecond()));
            table.add(List.of(after.name(), after.kind(), waiting, refused));
        }
        out.table(table);
        out.println();
    }

    private static String heading(String side, Digest digest) {
        return side + SafeText.of(digest.trace().path().toString()) + ", " + Figures.duration(digest.nanos());
    }

    static String describe(Brief finding) {
        return SafeText.of(finding.title() + " (" + finding.severity().id() + ")"
                + (finding.culprit() == null ? "" : ", in " + finding.culprit()));
    }

    private void print(Pair pair, List<Measure> measures) {
        SiteFigures before = pair.before();
        SiteFigures after = pair.after();
        String location = fromTo(before.site().location(), after.site().location());
        Table table = new Table(column -> column == 0, List.of("", "BEFORE", "AFTER", "CHANGE"));
        if (before.capacity() != after.capacity()) {
            table.add(List.of("capacity", capacity(before), capacity(after)));
        }
        if (before.queues() != after.queues()) {
            table.add(List.of("queues", Figures.count(before.queues()), Figures.count(after.queues())));
        }
        for (Measure measure : measures) {
            double from = measure.of(before);
            double to = measure.of(after);
            table.add(List.of(measure.words, measure.format(from), measure.format(to), measure.change(from, to)));
        }
        out.println(colors.bold(fromTo(before.name(), after.name()))
                + SafeText.of(" (" + fromTo(Frame.simpleName(before.className()), Frame.simpleName(after.className()))
                        + (location.isEmpty() ? "" : ", " + location) + ")"));
        out.indentedTable(table);
        out.println();
    }

    /** Returns how many it left out. */
    private long printUnpaired(String label, List<SiteFigures> sites, boolean all) {
        List<SiteFigures> shown = sites.stream()
                .filter(figures -> all || (!figures.idle() && figures.contents() == Contents.WORK))
                .toList();
        for (SiteFigures figures : shown) {
            String location = figures.site().location();
            out.println(label + colors.bold(figures.name())
                    + SafeText.of(" (" + Frame.simpleName(figures.className())
                            + (location.isEmpty() ? "" : ", " + location) + "), completed ")
                    + Measure.DEQUEUED.format(Measure.DEQUEUED.of(figures)) + ", max depth "
                    + Measure.MAX_DEPTH.format(Measure.MAX_DEPTH.of(figures)));
        }
        return (long) sites.size() - shown.size();
    }

    private static String capacity(SiteFigures figures) {
        return figures.capacity() < 0 ? "none" : Figures.count(figures.capacity());
    }

    private static String fromTo(String before, String after) {
        return before.equals(after) || before.isEmpty() || after.isEmpty()
                ? (after.isEmpty() ? before : after)
                : before + " -> " + after;
    }
}
