package dev.qtrace.viewer.render.terminal;

import java.io.PrintWriter;
import java.util.Map;

/**
 * Where a command writes: results to {@code out}, everything else to {@code err}.
 *
 * @param interactive whether {@code out} is a terminal that takes escape sequences
 * @param showsProgress whether {@code err} is one
 */
public record Terminal(PrintWriter out, PrintWriter err, boolean interactive, boolean showsProgress, Colors colors) {

    /** For output that no person is watching, such as a test's. */
    public static Terminal plain(PrintWriter out, PrintWriter err) {
        return new Terminal(out, err, false, false, Colors.OFF);
    }

    /** Honours {@code NO_COLOR} and {@code TERM=dumb}. */
    public static Terminal of(
            PrintWriter out,
            PrintWriter err,
            boolean outIsTerminal,
            boolean errIsTerminal,
            Map<String, String> environment) {
        boolean capable = !"dumb".equals(environment.get("TERM"));
        boolean colored = capable
                && outIsTerminal
                && environment.getOrDefault("NO_COLOR", "").isEmpty();
        return new Terminal(
                out, err, capable && outIsTerminal, capable && errIsTerminal, colored ? Colors.ON : Colors.OFF);
    }

    public Progress progress(String label) {
        return new Progress(err, showsProgress, label);
    }

    /** One line on {@code err}, made safe. */
    public void tell(String message) {
        out.flush();
        err.println("qtrace: " + SafeText.of(message));
        err.flush();
    }
}
