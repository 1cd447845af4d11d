package dev.qtrace.viewer.render.terminal;

import java.time.Duration;
import java.util.function.DoubleConsumer;

/** One line that is redrawn in place and wiped at the end. Quick work, and work off a terminal, shows nothing. */
public final class Progress implements DoubleConsumer, AutoCloseable {
    private static final long FIRST_DRAW_NANOS = Duration.ofMillis(400).toNanos();
    private static final long REDRAW_NANOS = Duration.ofMillis(100).toNanos();
    private static final int BAR_WIDTH = 20;
    private static final String WIPE_LINE = "\r\033[K";

    private final Terminal terminal;
    private String label;
    private long nextDraw = System.nanoTime() + FIRST_DRAW_NANOS;
    private boolean drawn;

    Progress(Terminal terminal, String label) {
        this.terminal = terminal;
        this.label = label;
    }

    public void label(String label) {
        this.label = label;
    }

    /** Takes the share that is done, from 0 to 1. Cheap enough to call often. */
    @Override
    public void accept(double share) {
        if (!terminal.showsProgress() || System.nanoTime() - nextDraw < 0) {
            return;
        }
        nextDraw = System.nanoTime() + REDRAW_NANOS;
        int percent = (int) Math.max(0, Math.min(100, share * 100));
        int filled = percent * BAR_WIDTH / 100;
        String bar = "[" + "#".repeat(filled) + " ".repeat(BAR_WIDTH - filled) + "] " + percent + "% ";
        // A line that wraps cannot be wiped.
        int room = terminal.screenWidth() - 1;
        String lead = room < 2 * bar.length() ? percent + "% " : bar;
        terminal.err().print(WIPE_LINE + lead + SafeText.of(label, room - lead.length()));
        terminal.err().flush();
        drawn = true;
    }

    @Override
    public void close() {
        if (drawn) {
            terminal.err().print(WIPE_LINE);
            terminal.err().flush();
            drawn = false;
        }
    }
}
