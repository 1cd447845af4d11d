package dev.qtrace.viewer.cli.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qtrace.viewer.cli.os.OsProcess;
import dev.qtrace.viewer.cli.os.Tty;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.trace.InputException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** This process's own stdout and stderr. */
public final class SystemTerminal {
    private final Terminal terminal;
    private @Nullable IOException failure;
    private int columns = -1;

    public SystemTerminal() {
        OutputStream out = new FileOutputStream(FileDescriptor.out) {
            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                try {
                    super.write(bytes, offset, length);
                } catch (IOException e) {
                    failure = e;
                    throw e;
                }
            }
        };
        terminal = Terminal.of(
                new PrintWriter(out, false, UTF_8),
                new PrintWriter(new FileOutputStream(FileDescriptor.err), false, UTF_8),
                isTerminal(1),
                isTerminal(2),
                System.getenv(),
                this::columns);
    }

    private int columns() {
        if (columns < 0) {
            columns = Tty.width(isTerminal(1) ? 1 : 2);
        }
        return columns;
    }

    public Terminal terminal() {
        return terminal;
    }

    /** Why stdout could not be written, such as a full disk. A reader that had enough, like {@code head}, lost nothing. */
    public Optional<String> lostOutput() {
        return Optional.ofNullable(failure).map(InputException::reason).filter(reason -> !reason.contains("pipe"));
    }

    public static boolean anyStreamIsTerminal() {
        return isTerminal(0) || isTerminal(1) || isTerminal(2);
    }

    private static boolean isTerminal(int descriptor) {
        return OsProcess.current().isTerminal(descriptor);
    }
}
