package dev.qtrace.viewer.cli.console;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jline.terminal.spi.SystemStream;
import org.jline.terminal.spi.TerminalProvider;

/** The terminal device, through JLine: by its native library, or by {@code stty} where that cannot be loaded. */
final class Tty {
    private static final List<String> PROVIDERS = List.of("jni", "exec");
    /** Held, since a logger that is collected forgets its level. */
    private static final Logger LOG = Logger.getLogger("org.jline");

    static {
        LOG.setLevel(Level.OFF);
    }

    private Tty() {}

    /** 0 if it is unknown. Neither reads from the terminal nor changes it. */
    static int width(SystemStream stream) {
        for (String provider : PROVIDERS) {
            try {
                return Math.max(0, TerminalProvider.load(provider).systemStreamWidth(stream));
            } catch (IOException | RuntimeException | LinkageError unavailable) {
                // The next one may work.
            }
        }
        return 0;
    }

    /** Empty unless stdin and stdout are a terminal. Signals stay as they are. */
    static Optional<Terminal> open() {
        try {
            return Optional.of(TerminalBuilder.builder()
                    .system(true)
                    .systemOutput(TerminalBuilder.SystemOutput.SysOut)
                    .providers(String.join(",", PROVIDERS))
                    .ffm(false)
                    .dumb(false)
                    .nativeSignals(false)
                    .graphemeCluster(false)
                    .build());
        } catch (IOException | IllegalStateException unavailable) {
            return Optional.empty();
        }
    }
}
