package dev.qtrace.viewer.render.terminal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Cells in aligned columns under bold headings. Every cell is made safe. */
public final class Table {
    private static final String GAP = "  ";
    /** The least room that the figures leave to the first column. */
    private static final int NARROWEST_NAMES = 6;

    private final IntPredicate leftAligned;
    private final List<List<String>> rows = new ArrayList<>();

    public Table(IntPredicate leftAligned, List<String> headings) {
        this.leftAligned = leftAligned;
        add(headings);
    }

    public void add(List<String> cells) {
        rows.add(cells.stream().map(SafeText::of).toList());
    }

    /** The headings, then one line for each row. */
    public List<String> lines(Colors colors) {
        return lines(colors, Integer.MAX_VALUE);
    }

    /**
     * Makes room in steps, and loses no cell: headings take two lines, then a long name gets a line of its own, and
     * then the last columns continue in a table below.
     */
    List<String> lines(Colors colors, int width) {
        List<List<String>> body = rows.subList(1, rows.size());
        List<List<String>> headings = rows.subList(0, 1);
        int[] widths = widths(headings, body);
        if (IntStream.of(widths).sum() + GAP.length() * (widths.length - 1) > width) {
            headings = folded(rows.get(0));
            widths = widths(headings, body);
        }
        List<String> lines = new ArrayList<>();
        int from = 1;
        do {
            int to = from;
            int room = width;
            while (to < widths.length
                    && (to == from || room - GAP.length() - widths[to] >= Math.min(widths[0], NARROWEST_NAMES))) {
                room -= GAP.length() + widths[to++];
            }
            if (from > 1) {
                lines.add("");
            }
            Part part = new Part(from, to, Math.max(0, Math.min(room, widths[0])));
            for (List<String> heading : headings) {
                aligned(heading, widths, part).forEach(line -> lines.add(colors.bold(line)));
            }
            for (List<String> row : body) {
                lines.addAll(aligned(row, widths, part));
            }
            from = to;
        } while (from < widths.length);
        return lines;
    }

    /** The columns that stand beside the first one, and the width that is left for that. */
    private record Part(int from, int to, int nameWidth) {}

    private static int[] widths(List<List<String>> headings, List<List<String>> body) {
        int[] widths = new int[headings.get(0).size()];
        for (List<String> row : Stream.concat(headings.stream(), body.stream()).toList()) {
            for (int column = 0; column < row.size(); column++) {
                widths[column] = Math.max(widths[column], SafeText.width(row.get(column)));
            }
        }
        return widths;
    }

    /** The last word of each heading goes below the others. */
    private static List<List<String>> folded(List<String> headings) {
        List<String> upper = new ArrayList<>();
        List<String> lower = new ArrayList<>();
        for (String heading : headings) {
            int space = heading.lastIndexOf(' ');
            upper.add(heading.substring(0, Math.max(0, space)));
            lower.add(heading.substring(space + 1));
        }
        return List.of(upper, lower);
    }

    private List<String> aligned(List<String> cells, int[] widths, Part part) {
        String name = cells.get(0);
        boolean fits = SafeText.width(name) <= part.nameWidth();
        StringBuilder line = new StringBuilder(padded(fits ? name : "", 0, part.nameWidth()));
        for (int column = part.from(); column < Math.min(part.to(), cells.size()); column++) {
            line.append(GAP).append(padded(cells.get(column), column, widths[column]));
        }
        String figures = line.toString().stripTrailing();
        if (!fits) {
            return List.of(name, figures);
        }
        return figures.isEmpty() ? List.of() : List.of(figures);
    }

    private String padded(String cell, int column, int width) {
        String padding = " ".repeat(width - SafeText.width(cell));
        return leftAligned.test(column) ? cell + padding : padding + cell;
    }
}
