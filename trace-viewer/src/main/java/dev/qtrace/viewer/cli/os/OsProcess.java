package dev.qtrace.viewer.cli.os;

import dev.qtrace.viewer.cli.os.Obstacle.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A process as seen from outside, without touching it. This class has what Java knows of one on any system, and takes
 * it to see the same files as this one. All that only Linux can tell is in {@link LinuxProcess}, and {@code
 * -Dqtrace.portable=true} does without that.
 */
public sealed class OsProcess permits LinuxProcess {
    final ProcessHandle process;

    OsProcess(ProcessHandle process) {
        this.process = process;
    }

    public static OsProcess of(ProcessHandle process) {
        return Proc.available() && !Boolean.getBoolean("qtrace.portable")
                ? new LinuxProcess(process)
                : new OsProcess(process);
    }

    public static OsProcess current() {
        return of(ProcessHandle.current());
    }

    /** Why it must not be sent the signal that starts an attach. Empty only if it is known to accept one. */
    public Optional<Obstacle> obstacle() {
        if (isOtherUsers()) {
            return Obstacle.of(Kind.OTHER_USER, "");
        }
        if (PerformanceData.attachableJvms().containsKey(process.pid())) {
            return Optional.empty();
        }
        return looksLikeJvm()
                ? Obstacle.unknown("it has attach or performance data turned off")
                : Obstacle.of(Kind.NOT_A_JVM, program());
    }

    /** Makes sure that the attach API finds its socket, until the result is closed. */
    public SocketLink linkSocket() {
        return SocketLink.NOT_NEEDED;
    }

    /** False also for a JVM that only its {@link PerformanceData} gives away. */
    public boolean looksLikeJvm() {
        return JvmFlags.isJavaLauncher(program());
    }

    private String program() {
        return process.info().command().orElse("?").replaceFirst(".*[/\\\\]", "");
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    /** The pid that it knows itself by, which differs in a container. */
    public long ownPid() {
        return process.pid();
    }

    /** Its command line, the program first; empty if unknown. */
    public List<String> arguments() {
        ProcessHandle.Info info = process.info();
        return Stream.concat(info.command().stream(), info.arguments().stream().flatMap(Stream::of))
                .toList();
    }

    /** A name, or {@code #} and a number. */
    public String user() {
        return process.info().user().orElse("?");
    }

    public boolean isOtherUsers() {
        return !user().equals(new OsProcess(ProcessHandle.current()).user());
    }

    /** Makes its user the owner. */
    public void give(Path folder) throws IOException {
        Files.setOwner(
                folder, folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName(user()));
    }

    /** Its temporary folder as seen from here. A container or a systemd service has one of its own. */
    public Path temporaryFolder() {
        return Path.of(System.getProperty("java.io.tmpdir"));
    }

    /** Whether it can write into this folder, by the same name. */
    public boolean canWriteInto(Path folder) {
        return !isOtherUsers() && Files.isWritable(folder.toAbsolutePath());
    }

    /** The name under which it knows a file in its {@link #temporaryFolder}, or one that both see. */
    public Path fromThere(Path ours) {
        return ours.toAbsolutePath();
    }

    /** The regular files that it has open, as seen from here; empty if unknown. */
    public List<Path> openFiles() {
        return List.of();
    }

    /** Paths that read those files even if they have been deleted. Empty if they are unknown. */
    public Optional<List<Path>> descriptors() {
        return Optional.empty();
    }

    /** The file of its {@link PerformanceData}, if it may have one. */
    public Optional<Path> performanceData() {
        return Optional.of(
                temporaryFolder().resolve("hsperfdata_" + System.getProperty("user.name") + "/" + process.pid()));
    }

    /** Of the {@link #current} process: whether stdin (0), stdout (1) or stderr (2) is a terminal. */
    public boolean isTerminal(int descriptor) {
        return Tty.isTerminal(descriptor);
    }

    /** Of the {@link #current} process: whether the terminal's Ctrl-C goes to its group. True if unknown. */
    public boolean isInForeground() {
        return true;
    }
}
