package dev.qtrace.viewer.render.terminal;

import dev.qtrace.viewer.values.Figures;
import java.io.PrintWriter;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Prints a report so that no line is wider than the terminal, and nothing is lost to that. {@code all} is {@code --all}. */
public record Sheet(PrintWriter out, Colors colors, int width, boolean all) {
    private static final int WIDEST_PARAGRAPH = 110;
    private static final String INDENT = "  ";
    /** A colour code, which takes no room, or one character as a person counts them. */
    private static final Pattern UNIT = Pattern.compile("\033\\[[\\d;]*m|\\X");

    public Sheet(Terminal terminal, boolean all) {
        this(terminal.out(), terminal.colors(), terminal.width(), all);
    }

    public void println() {
        out.println();
    }

    /** The line must be safe already, since it may be coloured. */
    public void println(String line) {
        wrap(line, width);
    }

    /** Makes the text safe, and prints it as an indented statement under a heading. */
    public void paragraph(String text) {
        wrap(INDENT + SafeText.of(text), Math.min(width, WIDEST_PARAGRAPH));
    }

    /** The first {@code most} items, or with {@code --all} every one. */
    public <T> List<T> some(List<T> items, int most) {
        return all || items.size() <= most ? items : items.subList(0, most);
    }

    /** Prints {@link #some} of the items, and says how many more there are. */
    public <T> void printSome(List<T> items, int most, String noun, Consumer<T> printer) {
        some(items, most).forEach(printer);
        hidden(all ? 0 : items.size() - most, noun);
    }

    /** Says how many things {@code --all} would add, if any. */
    public void hidden(long count, String noun) {
        if (count > 0) {
            println(colors.dim(Figures.count(count, noun) + " not shown (--all)"));
        }
    }

    /** Makes the warning safe, and prints it as a note. */
    public void note(String warning) {
        println(colors.yellow("Note:") + " " + SafeText.of(warning));
    }

    public void table(Table table) {
        table.lines(colors, width).forEach(this::println);
    }

    public void indentedTable(Table table) {
        table.lines(colors, width - INDENT.length()).forEach(line -> println(INDENT + line));
    }

    /**
     * Breaks at a space to stay within {@code wanted}, and inside a word only to stay within the terminal. The lines
     * after the first hang, so that each statement stands out.
     */
    private void wrap(String line, int wanted) {
        if (line.length() <= wanted / 2) {
            out.println(line);
            return;
        }
        int start = 0;
        while (start < line.length() && line.charAt(start) == ' ') {
            start++;
        }
        String indent = " ".repeat(Math.min(start, width - 1));
        String hanging = " ".repeat(Math.min(start + INDENT.length(), width / 2));
        do {
            int end = endOfLine(line, start, indent.length(), wanted);
            out.println(indent + line.substring(start, end));
            start = line.startsWith(" ", end) ? end + 1 : end;
            indent = hanging;
        } while (start < line.length());
    }

    private int endOfLine(String line, int start, int indent, int wanted) {
        int column = indent;
        int space = start;
        int seam = start;
        Matcher unit = UNIT.matcher(line).region(start, line.length());
        while (unit.find()) {
            char first = line.charAt(unit.start());
            if (first == ' ') {
                space = unit.start();
            } else if (first == '(' || (first == '.' && !line.startsWith("(", seam))) {
                // A frame reads best with its file and line together.
                seam = unit.start();
            }
            column += first == '\033' ? 0 : SafeText.width(unit.group());
            if (column > wanted && space > start) {
                return space;
            }
            if (column > width && unit.start() > start) {
                return seam > start ? seam : unit.start();
            }
        }
        return line.length();
    }
}
