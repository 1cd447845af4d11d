package dev.qtrace.viewer.cli.os;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jline.terminal.spi.SystemStream;
import org.jline.terminal.spi.TerminalProvider;

/** The terminal device, through JLine: by its native library, or by {@code stty} where that cannot be loaded. */
public final class Tty {
    private static final List<String> PROVIDERS = List.of("jni", "exec");
    private static final List<SystemStream> STREAMS =
            List.of(SystemStream.Input, SystemStream.Output, SystemStream.Error);
    /** Held, since a logger that is collected forgets its level. */
    private static final Logger LOG = Logger.getLogger("org.jline");

    static {
        LOG.setLevel(Level.OFF);
    }

    private Tty() {}

    /** Of stdout (1) or stderr (2); 0 if it is unknown. Neither reads from the terminal nor changes it. */
    public static int width(int descriptor) {
        return Math.max(0, ask(provider -> provider.systemStreamWidth(STREAMS.get(descriptor)), 0));
    }

    static boolean isTerminal(int descriptor) {
        return ask(provider -> provider.isSystemStream(STREAMS.get(descriptor)), false);
    }

    private static <T> T ask(Function<TerminalProvider, T> question, T otherwise) {
        for (String provider : PROVIDERS) {
            try {
                return question.apply(TerminalProvider.load(provider));
            } catch (IOException | RuntimeException | LinkageError unavailable) {
                // The next one may work.
            }
        }
        return otherwise;
    }

    /** Empty unless stdin and stdout are a terminal. Signals stay as they are. */
    public static Optional<Terminal> open() {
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
