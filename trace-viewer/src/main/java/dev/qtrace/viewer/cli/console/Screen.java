package dev.qtrace.viewer.cli.console;

import dev.qtrace.viewer.cli.os.Tty;
import java.io.IOError;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import org.jline.terminal.Attributes;
import org.jline.terminal.Attributes.ControlChar;
import org.jline.terminal.Attributes.LocalFlag;
import org.jline.terminal.Terminal;
import org.jline.utils.NonBlockingReader;
import org.jspecify.annotations.Nullable;

/** The whole terminal, borrowed for a live display. Closing it, Ctrl-Z or the JVM's exit gives it back as it was. */
public final class Screen implements AutoCloseable {
    /** The second screen, no cursor, and long lines cut rather than wrapped. */
    private static final String ENTER = "\033[?1049h\033[?25l\033[?7l";

    private static final String LEAVE = "\033[?7h\033[?25h\033[?1049l";
    private static final String HOME = "\033[H";
    private static final String WIPE_LINE = "\033[K";
    private static final String WIPE_BELOW = "\033[J";

    public record Size(int width, int height) {}

    private final PrintWriter out;
    /** Null if stdin is no terminal. There are no keys then. */
    private final @Nullable Terminal device = Tty.open().orElse(null);

    private @Nullable Attributes usualModes;
    private Signals suspension;
    private List<String> shown = List.of();
    private boolean closed;

    public Screen(PrintWriter out) {
        this.out = out;
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
        suspension = catchCtrlZ();
        enter();
    }

    public Size size() {
        int width = device == null ? Tty.width(1) : device.getColumns();
        int height = device == null ? 0 : device.getRows();
        return new Size(width > 0 ? width : 80, height > 0 ? height : 24);
    }

    public synchronized void draw(List<String> lines) {
        if (!closed) {
            shown = lines;
            out.print(HOME + WIPE_LINE + String.join("\n" + WIPE_LINE, lines) + WIPE_BELOW);
            out.flush();
        }
    }

    public synchronized boolean quitPressed() {
        try {
            while (device != null && !closed) {
                int key = device.reader().read(1);
                if (key == NonBlockingReader.READ_EXPIRED) {
                    return false;
                }
                if (key == NonBlockingReader.EOF || Character.toLowerCase(key) == 'q') {
                    return true;
                }
            }
            return false;
        } catch (IOException terminalGone) {
            return true;
        }
    }

    private Signals catchCtrlZ() {
        return new Signals(List.of("TSTP"), signal -> suspend());
    }

    /** Gives the terminal back, stops this process as Ctrl-Z would have, and goes on after {@code fg}. */
    private synchronized void suspend() {
        if (!closed) {
            leave();
            suspension.close();
            Signals.send("TSTP", List.of(ProcessHandle.current()));
            suspension = catchCtrlZ();
            enter();
            draw(shown);
        }
    }

    private void enter() {
        if (device != null) {
            usualModes = device.getAttributes();
            Attributes modes = new Attributes(usualModes);
            modes.setLocalFlag(LocalFlag.ICANON, false);
            modes.setLocalFlag(LocalFlag.ECHO, false);
            modes.setControlChar(ControlChar.VMIN, 1);
            modes.setControlChar(ControlChar.VTIME, 0);
            device.setAttributes(modes);
        }
        out.print(ENTER);
    }

    private void leave() {
        out.print(LEAVE);
        out.flush();
        if (device != null && usualModes != null) {
            device.setAttributes(usualModes);
        }
    }

    @Override
    @SuppressWarnings("try") // The device is only closed.
    public synchronized void close() {
        if (!closed) {
            closed = true;
            suspension.close();
            try (Terminal unused = device) {
                leave();
            } catch (IOException | IOError terminalGone) {
                // There is nothing left to give back.
            }
        }
    }
}
