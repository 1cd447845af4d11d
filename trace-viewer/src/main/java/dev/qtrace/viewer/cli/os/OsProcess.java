package dev.qtrace.viewer.cli.os;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A process as seen from outside, without touching it. All that only Linux can tell is behind this interface, and
 * {@code -Dqtrace.portable=true} does without it.
 */
public interface OsProcess {
    static OsProcess of(ProcessHandle process) {
        return Proc.available() && !Boolean.getBoolean("qtrace.portable")
                ? new LinuxProcess(process)
                : new PortableProcess(process);
    }

    static OsProcess current() {
        return of(ProcessHandle.current());
    }

    /** Why it must not be sent the signal that starts an attach. Empty only if it is known to accept one. */
    Optional<Obstacle> obstacle();

    /** Makes sure that the attach API finds its socket, until the result is closed. */
    SocketLink linkSocket();

    /** False also for a JVM that only its {@link PerformanceData} gives away. */
    boolean looksLikeJvm();

    boolean isAlive();

    /** The pid that it knows itself by, which differs in a container. */
    long ownPid();

    /** Its command line, the program first; empty if unknown. */
    List<String> arguments();

    /** A name, or {@code #} and a number. */
    String user();

    boolean isOtherUsers();

    /** Makes its user the owner. */
    void give(Path folder) throws IOException;

    /** Its temporary folder as seen from here. A container or a systemd service has one of its own. */
    Path temporaryFolder();

    /** Whether it can write into this folder, by the same name. */
    boolean canWriteInto(Path folder);

    /** The name under which it knows a file in its {@link #temporaryFolder}, or one that both see. */
    Path fromThere(Path ours);

    /** The regular files that it has open, as seen from here; empty if unknown. */
    List<Path> openFiles();

    /** Paths that read those files even if they have been deleted. Empty if they are unknown. */
    Optional<List<Path>> descriptors();

    /** The file of its {@link PerformanceData}, if it may have one. */
    Optional<Path> performanceData();

    /** Of the {@link #current} process: whether stdin (0), stdout (1) or stderr (2) is a terminal. */
    boolean isTerminal(int descriptor);

    /** Of the {@link #current} process: whether the terminal's Ctrl-C goes to its group. True if unknown. */
    boolean isInForeground();
}
