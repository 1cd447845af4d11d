package dev.qtrace.viewer.cli.os;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.qtrace.viewer.trace.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * Leads the attach API to a JVM that has our pid namespace and a {@code /tmp} of its own.
 *
 * <p>JDK 17 and 21 look for such a JVM's socket in our {@code /tmp}, and signal it again and again while they find none
 * (JDK-8327114). So a link stands there for the time of a connection. The JVM opens its socket if the signal finds a
 * request file in its working folder or its {@code /tmp}. Where the first cannot be written the JDK would put that file
 * into our {@code /tmp} too, so it is made here.
 */
public record SocketLink(List<Path> temporary) implements AutoCloseable {
    static final SocketLink NOT_NEEDED = new SocketLink(List.of());

    private static final int FIRST_JDK_TO_FIND_THE_SOCKET = 25;

    /** Throws an {@link InputException} if the way cannot be made; the JVM must then get no signal. */
    static SocketLink to(ProcessHandle process, Proc proc) {
        Path link = Path.of("/tmp", ".java_pid" + process.pid());
        Path socket = proc.resolve(link);
        Path requestName = Path.of(".attach_pid" + process.pid());
        Path request = socket.resolveSibling(requestName);
        // The JDK deletes its own request by a name that it resolves in our file system, and so can miss it.
        List<Path> temporary = new ArrayList<>(List.of(request, proc.resolve(requestName)));
        try {
            if (Runtime.version().feature() < FIRST_JDK_TO_FIND_THE_SOCKET) {
                if (Files.exists(link, NOFOLLOW_LINKS) && isLeftOver(link, socket, process)) {
                    Files.delete(link);
                }
                temporary.add(Files.createSymbolicLink(link, socket));
            }
        } catch (IOException e) {
            throw refusal(process, link, e);
        }
        SocketLink made = new SocketLink(temporary);
        try {
            if (!Files.exists(socket)) {
                Files.deleteIfExists(request);
                Files.createFile(request);
            }
            return made;
        } catch (IOException e) {
            made.close();
            throw refusal(process, request, e);
        }
    }

    /** The link of a qtrace that was killed, or the socket of an earlier process with this pid. */
    private static boolean isLeftOver(Path link, Path socket, ProcessHandle process) throws IOException {
        return (Files.isSymbolicLink(link) && Files.readSymbolicLink(link).equals(socket))
                || Files.getLastModifiedTime(link, NOFOLLOW_LINKS)
                        .toInstant()
                        .isBefore(process.info().startInstant().orElse(Instant.MIN));
    }

    private static InputException refusal(ProcessHandle process, Path file, IOException cause) {
        return new InputException(
                "process " + process.pid() + " has a /tmp of its own, and got no signal, since " + file
                        + " cannot be made (" + InputException.reason(cause) + "); run qtrace in its mount namespace:"
                        + " nsenter -m -t " + process.pid(),
                cause);
    }

    @Override
    public void close() {
        temporary.forEach(file -> file.toFile().delete());
    }
}
