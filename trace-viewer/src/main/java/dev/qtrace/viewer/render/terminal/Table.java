package dev.qtrace.viewer.render.terminal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;

/** Cells in aligned columns under bold headings. Every cell is made safe. */
public final class Table {
    private static final int FIRST_EMOJI = 0x1F300;

    private final IntPredicate leftAligned;
    private final List<List<String>> rows = new ArrayList<>();

    public Table(IntPredicate leftAligned, List<String> headings) {
        this.leftAligned = leftAligned;
        add(headings);
    }

    public void add(List<String> cells) {
        rows.add(cells.stream().map(SafeText::of).toList());
    }

    public List<String> lines(Colors colors) {
        int[] widths = new int[rows.get(0).size()];
        for (List<String> row : rows) {
            for (int column = 0; column < row.size(); column++) {
                widths[column] = Math.max(widths[column], width(row.get(column)));
            }
        }
        List<String> lines = new ArrayList<>();
        rows.forEach(row -> lines.add(aligned(row, widths)));
        lines.set(0, colors.bold(lines.get(0)));
        return lines;
    }

    private String aligned(List<String> cells, int[] widths) {
        List<String> padded = new ArrayList<>();
        for (int column = 0; column < cells.size(); column++) {
            String cell = cells.get(column);
            String padding = " ".repeat(widths[column] - width(cell));
            padded.add(leftAligned.test(column) ? cell + padding : padding + cell);
        }
        return String.join("  ", padded).stripTrailing();
    }

    private static int width(String text) {
        return text.codePoints().map(Table::width).sum();
    }

    private static int width(int codePoint) {
        if (Character.getType(codePoint) == Character.NON_SPACING_MARK) {
            return 0;
        }
        return switch (Character.UnicodeScript.of(codePoint)) {
            case HAN, HANGUL, HIRAGANA, KATAKANA -> 2;
            default -> codePoint >= FIRST_EMOJI ? 2 : 1;
        };
    }
}
