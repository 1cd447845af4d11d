package dev.qtrace.viewer.render.terminal;

import java.io.PrintWriter;
import java.util.Map;
import java.util.function.IntSupplier;

/**
 * Where a command writes: results to {@code out}, everything else to {@code err}.
 *
 * @param interactive whether {@code out} is a terminal that takes escape sequences
 * @param showsProgress whether {@code err} is one
 * @param columns asks the terminal for its width, which takes a moment; 0 or less if it is unknown
 */
public record Terminal(
        PrintWriter out,
        PrintWriter err,
        boolean interactive,
        boolean showsProgress,
        Colors colors,
        IntSupplier columns) {
    private static final int USUAL_WIDTH = 80;
    private static final int NARROWEST = 20;

    /** For output that no person is watching, such as a test's. */
    public static Terminal plain(PrintWriter out, PrintWriter err) {
        return new Terminal(out, err, false, false, Colors.OFF, () -> 0);
    }

    /** Honours {@code COLUMNS}, {@code NO_COLOR} and {@code TERM=dumb}. */
    public static Terminal of(
            PrintWriter out,
            PrintWriter err,
            boolean outIsTerminal,
            boolean errIsTerminal,
            Map<String, String> environment,
            IntSupplier measure) {
        String given = environment.getOrDefault("COLUMNS", "");
        IntSupplier columns = given.matches("[1-9]\\d{0,4}") ? () -> Integer.parseInt(given) : measure;
        boolean capable = !"dumb".equals(environment.get("TERM"));
        boolean interactive = capable && outIsTerminal;
        Colors colors = interactive && environment.getOrDefault("NO_COLOR", "").isEmpty() ? Colors.ON : Colors.OFF;
        return new Terminal(out, err, interactive, capable && errIsTerminal, colors, columns);
    }

    /** The columns that a line on {@code out} may take. A file or a pipe has no limit. */
    public int width() {
        return interactive ? screenWidth() : Integer.MAX_VALUE;
    }

    int screenWidth() {
        int known = columns.getAsInt();
        return known <= 0 ? USUAL_WIDTH : Math.max(NARROWEST, known);
    }

    public Progress progress(String label) {
        return new Progress(this, label);
    }

    /** One line on {@code err}, made safe. */
    public void tell(String message) {
        out.flush();
        err.println("qtrace: " + SafeText.of(message));
        err.flush();
    }
}
