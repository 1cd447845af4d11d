package dev.qtrace.viewer.cli.os;

import static dev.qtrace.viewer.cli.os.Obstacle.RESTART;

import dev.qtrace.viewer.cli.os.Obstacle.Kind;
import dev.qtrace.viewer.trace.Attempt;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** A process as {@code /proc} shows it, perhaps another user's or in a container. */
final class LinuxProcess extends OsProcess {
    private static final int ROOT = 0;
    private static final Path TMP = Path.of("/tmp");

    private static final String FOREIGN_PROC =
            "cannot be checked, since /proc belongs to another pid namespace than qtrace; mount this namespace's /proc, or run qtrace beside the JVM";

    private final Proc proc;

    LinuxProcess(ProcessHandle process) {
        super(process);
        this.proc = Proc.of(process.pid());
    }

    @Override
    public Optional<Obstacle> obstacle() {
        if (!Proc.SELF
                .status("Tgid")
                .contains(Long.toString(ProcessHandle.current().pid()))) {
            return Obstacle.of(Kind.OUT_OF_REACH, FOREIGN_PROC);
        }
        List<String> group = proc.status("Tgid");
        if (!group.isEmpty() && !group.contains(Long.toString(process.pid()))) {
            return Obstacle.of(Kind.THREAD, group.get(0));
        }
        if (!isAlive()) {
            return Obstacle.of(Kind.OUT_OF_REACH, "has ended; " + Obstacle.LIST);
        }
        // A JVM answers its own user with its own group, and from Java 11 also root.
        if ((isOtherUsers() || proc.effectiveGroup() != Proc.SELF.effectiveGroup())
                && (Proc.SELF.effectiveUser() != ROOT || !proc.canBeInspected() || proc.runsJava8())) {
            Kind kind = isOtherUsers() ? Kind.OTHER_USER : Kind.OTHER_GROUP;
            return Obstacle.of(kind, Integer.toUnsignedString(proc.effectiveGroup()));
        }
        if (proc.canBeInspected() ? proc.jvmLibrary().isEmpty() : !saysItIsAttachable()) {
            return Obstacle.of(Kind.NOT_A_JVM, String.join(" ", proc.status("Name")));
        }
        if (proc.runsOpenJ9()) {
            return refusal("is an OpenJ9 JVM, and got no signal; qtrace attaches only to HotSpot");
        }
        if (proc.state().equalsIgnoreCase("T")) {
            return Obstacle.of(
                    Kind.OUT_OF_REACH,
                    "is stopped and cannot answer; let it go on first, with kill -CONT " + process.pid());
        }
        String socket = ".java_pid" + ownPid();
        if (Files.exists(temporaryFolder().resolve(socket))) {
            // No signal is sent then. But a killed JVM leaves its socket behind, and pid namespaces can share one /tmp.
            if (proc.holdsSocket(socket) || proc.hasThread("Attach Listener")) {
                return Optional.empty();
            }
            return ownPid() == process.pid()
                    ? obstacleToSignal()
                    : refusal("has pid " + ownPid()
                            + " in its own pid namespace, and the attach socket of that pid in /tmp is another JVM's; give it a /tmp of its own, or "
                            + RESTART);
        }
        // Later versions make a new socket.
        return proc.runsJava8() && proc.holdsSocket(socket)
                ? refusal("cannot be attached to again, since its socket in /tmp was deleted; " + RESTART)
                : obstacleToSignal();
    }

    private Optional<Obstacle> obstacleToSignal() {
        JvmFlags flags = new JvmFlags(proc, process.info().startInstant().orElse(Instant.MIN));
        Optional<String> doubt = flags.doubt();
        boolean accepts = doubt.isEmpty() ? !flags.disableAttach() : saysItIsAttachable();
        if (!accepts) {
            return flags.disableAttach() ? refusal(Obstacle.DISABLED) : doubt.flatMap(Obstacle::unknown);
        }
        return proc.catchesQuit()
                ? Optional.empty()
                : refusal("is not ready for an attach: it is still starting, or it runs with -Xrs; try again, or "
                        + RESTART);
    }

    private static Optional<Obstacle> refusal(String cause) {
        return Obstacle.of(Kind.NO_ATTACH, cause);
    }

    private boolean saysItIsAttachable() {
        return PerformanceData.attachableJvms().containsKey(process.pid());
    }

    @Override
    public SocketLink linkSocket() {
        return ownPid() != process.pid() || shares(TMP) ? SocketLink.NOT_NEEDED : SocketLink.to(process, proc);
    }

    /** Another user's memory map cannot be read, so there the name has to do. */
    @Override
    public boolean looksLikeJvm() {
        return proc.canBeInspected()
                ? proc.jvmLibrary().isPresent()
                : proc.status("Name").equals(List.of("java")) && isAlive();
    }

    @Override
    public boolean isAlive() {
        return process.isAlive() && !proc.state().equals("Z");
    }

    @Override
    public long ownPid() {
        List<String> pids = proc.status("NSpid");
        return pids.isEmpty() ? process.pid() : Long.parseLong(pids.get(pids.size() - 1));
    }

    @Override
    public List<String> arguments() {
        return proc.arguments();
    }

    @Override
    public String user() {
        return process.info().user().orElseGet(() -> "#" + proc.effectiveUser());
    }

    @Override
    public boolean isOtherUsers() {
        return proc.effectiveUser() != Proc.SELF.effectiveUser();
    }

    @Override
    public void give(Path folder) throws IOException {
        Files.setAttribute(folder, "unix:uid", proc.effectiveUser());
    }

    @Override
    public Path temporaryFolder() {
        // A path through /proc would vanish with the process, and its last words with it.
        return proc.canBeInspected() ? lasting(TMP) : super.temporaryFolder();
    }

    @Override
    public boolean canWriteInto(Path folder) {
        return !isOtherUsers()
                && shares(folder.toAbsolutePath())
                && Files.isWritable(fromHere(folder.toAbsolutePath()));
    }

    @Override
    public Path fromThere(Path ours) {
        return ours.startsWith(proc.root())
                ? Path.of("/").resolve(proc.root().relativize(ours))
                : ours.toAbsolutePath();
    }

    @Override
    public List<Path> openFiles() {
        return proc.openFiles().values().stream().map(this::lasting).toList();
    }

    @Override
    public Optional<List<Path>> descriptors() {
        return proc.canBeInspected() ? Optional.of(List.copyOf(proc.openFiles().keySet())) : Optional.empty();
    }

    /** A file that it has not mapped is an earlier process's. */
    @Override
    public Optional<Path> performanceData() {
        return proc.mapping(line -> line.contains("/hsperfdata_") && line.endsWith("/" + ownPid()))
                .map(line -> proc.resolve(Path.of(line.substring(line.indexOf('/')))));
    }

    private Path lasting(Path theirs) {
        return shares(theirs) ? theirs : fromHere(theirs);
    }

    private boolean shares(Path path) {
        return Attempt.orElse(() -> Files.isSameFile(fromHere(path), path), false);
    }

    private Path fromHere(Path theirs) {
        return proc.canBeInspected() ? proc.resolve(theirs) : theirs;
    }

    @Override
    public boolean isTerminal(int descriptor) {
        String device = Proc.SELF.link("fd/" + descriptor);
        return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty") || device.equals("/dev/console");
    }

    @Override
    public boolean isInForeground() {
        return Proc.SELF.isInForeground();
    }
}
