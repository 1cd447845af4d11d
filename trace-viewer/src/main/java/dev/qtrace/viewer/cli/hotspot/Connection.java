package dev.qtrace.viewer.cli.hotspot;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.tools.attach.AgentInitializationException;
import com.sun.tools.attach.AgentLoadException;
import com.sun.tools.attach.AttachNotSupportedException;
import com.sun.tools.attach.VirtualMachine;
import dev.qtrace.viewer.cli.os.OsProcess;
import dev.qtrace.viewer.cli.os.SocketLink;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.Path;
import java.util.Objects;

/**
 * The attach API's line to one JVM. The JVM answers a diagnostic command in native code, so one needs no room in the
 * heap. Those commands are in a package that {@code jdk.attach} does not export; the jar's manifest exports it.
 */
public record Connection(VirtualMachine jvm, SocketLink link) implements Closeable {

    /** Signals the process unless it listens already, so it must be known to have no {@link OsProcess#obstacle}. */
    public static Connection open(long pid, OsProcess process) throws IOException {
        SocketLink link = process.linkSocket();
        try {
            return new Connection(VirtualMachine.attach(Long.toString(pid)), link);
        } catch (AttachNotSupportedException | IOException e) {
            link.close();
            throw new IOException(e.getMessage(), e);
        }
    }

    /** What {@code jcmd} would print for a command such as {@code Thread.print}. */
    public String command(String command) throws IOException {
        return ask("executeJCmd", command);
    }

    /** The value of a flag that is a size, such as {@code MaxHeapSize}. */
    long size(String flag) throws IOException {
        String answer = ask("printFlag", flag).strip();
        try {
            return Long.parseUnsignedLong(answer.substring(answer.indexOf('=') + 1));
        } catch (NumberFormatException e) {
            throw new IOException(answer, e);
        }
    }

    private String ask(String method, String argument) throws IOException {
        try (InputStream answer = (InputStream) Class.forName("sun.tools.attach.HotSpotVirtualMachine")
                .getMethod(method, String.class)
                .invoke(jvm, argument)) {
            // JDK 17's stream fails or ends early when it is read at an offset, as readAllBytes does.
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            answer.transferTo(text);
            return text.toString(UTF_8);
        } catch (InvocationTargetException e) {
            throw new IOException(Objects.requireNonNullElse(e.getCause(), e).getMessage(), e);
        } catch (ReflectiveOperationException e) {
            throw new IOException("jdk.attach does not export its commands; start qtrace with java -jar", e);
        }
    }

    /** Returns when the agent's entry point has. */
    public void loadAgent(Path jar, String options) throws IOException {
        try {
            jvm.loadAgent(jar.toString(), options);
        } catch (AgentLoadException | AgentInitializationException e) {
            // Java 8 answers a successful load with a bare 0, which later JDKs take for an error message.
            if (!String.valueOf(e.getMessage()).strip().matches("(Failed to load agent library: )?0")) {
                throw new IOException(e.getMessage(), e);
            }
        }
    }

    @Override
    public void close() throws IOException {
        link.close();
        jvm.detach();
    }
}
