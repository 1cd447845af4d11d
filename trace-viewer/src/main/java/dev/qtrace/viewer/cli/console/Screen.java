package dev.qtrace.viewer.cli.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.lang.ProcessBuilder.Redirect;
import java.util.ArrayList;
import java.util.List;

/** The whole terminal, borrowed for a live display. Closing it, or the JVM's exit, gives it back as it was. */
public final class Screen implements AutoCloseable {
    /** The second screen, no cursor, and long lines cut rather than wrapped. */
    private static final String ENTER = "\033[?1049h\033[?25l\033[?7l";

    private static final String LEAVE = "\033[?7h\033[?25h\033[?1049l";
    private static final String HOME = "\033[H";
    private static final String WIPE_LINE = "\033[K";
    private static final String WIPE_BELOW = "\033[J";

    public record Size(int width, int height) {}

    private final PrintWriter out;
    private final InputStream keys = new FileInputStream(FileDescriptor.in);
    private final String modes = SystemTerminal.stdinIsTerminal() ? stty("-g") : "";
    private boolean closed;

    public Screen(PrintWriter out) {
        this.out = out;
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
        if (!modes.isEmpty()) {
            stty("-icanon", "-echo");
        }
        out.print(ENTER);
    }

    public Size size() {
        String[] size = stty("size").split(" ", -1);
        boolean known = size.length == 2 && size[0].matches("[1-9]\\d{0,4}") && size[1].matches("[1-9]\\d{0,4}");
        return known ? new Size(Integer.parseInt(size[1]), Integer.parseInt(size[0])) : new Size(80, 24);
    }

    public synchronized void draw(List<String> lines) {
        if (!closed) {
            out.print(HOME + WIPE_LINE + String.join("\n" + WIPE_LINE, lines) + WIPE_BELOW);
            out.flush();
        }
    }

    public boolean quitPressed() {
        try {
            while (!modes.isEmpty() && keys.available() > 0) {
                if (Character.toLowerCase(keys.read()) == 'q') {
                    return true;
                }
            }
            return false;
        } catch (IOException terminalGone) {
            return true;
        }
    }

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            out.print(LEAVE);
            out.flush();
            if (!modes.isEmpty()) {
                stty(modes);
            }
        }
    }

    /** Java has no access of its own to a terminal's size and modes. Empty where there is no stty. */
    private static String stty(String... arguments) {
        List<String> command = new ArrayList<>(List.of("stty"));
        command.addAll(List.of(arguments));
        try {
            Process process = new ProcessBuilder(command)
                    .redirectInput(Redirect.INHERIT)
                    .redirectError(Redirect.DISCARD)
                    .start();
            try (InputStream output = process.getInputStream()) {
                return new String(output.readAllBytes(), UTF_8).strip();
            }
        } catch (IOException e) {
            return "";
        }
    }
}
