package dev.qtrace.kit;

import dev.qtrace.viewer.cli.Main;
import dev.qtrace.viewer.render.terminal.Terminal;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a {@code qtrace} command printed. It runs from the real jar but in the tests' JVM, at a tenth of the cost of a
 * fork. To test the command as a process, use {@link Launch#viewer}.
 */
public record Viewer(String stdout, String stderr) {

    /** Fails unless the status is 0. Paths must be absolute. */
    public static Viewer run(Object... arguments) {
        String[] words = Stream.of(arguments).map(String::valueOf).toArray(String[]::new);
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.execute(Terminal.plain(new PrintWriter(out), new PrintWriter(err)), words);
        if (status != 0) {
            throw new AssertionError("Exit status " + status + " from qtrace " + List.of(words) + ": " + err);
        }
        return new Viewer(out.toString(), err.toString());
    }
}
