package dev.qtrace.viewer.cli.jvm;

import static dev.qtrace.viewer.cli.os.Obstacle.LIST;
import static dev.qtrace.viewer.cli.os.Obstacle.RESTART;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qtrace.viewer.cli.hotspot.Connection;
import dev.qtrace.viewer.cli.hotspot.HeapRoom;
import dev.qtrace.viewer.cli.os.Obstacle;
import dev.qtrace.viewer.cli.os.OsProcess;
import dev.qtrace.viewer.cli.os.PerformanceData;
import dev.qtrace.viewer.trace.Attempt;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.read.Traces;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * A running JVM that is safe to attach to.
 *
 * <p>Attaching starts with a SIGQUIT, which kills most programs and makes a JVM that does not listen print its threads.
 * So all that can be checked from outside is checked first.
 */
public final class TargetJvm {
    /** HotSpot drops the connection when the jar's path and the options together are longer. */
    private static final int LONGEST_ARGUMENT = 1024;

    private static final double MEGABYTE = 1 << 20;

    private final ProcessHandle process;
    private final OsProcess outside;
    /** The subcommand that the user is told to run again. */
    private final String command;

    private TargetJvm(ProcessHandle process, String command) {
        this.command = command;
        this.process = process;
        this.outside = OsProcess.of(process);
    }

    /** Throws an {@link InputException} that says what to do instead, if the process cannot be traced. */
    public static TargetJvm of(long pid) {
        TargetJvm target = find(pid, "attach");
        target.requireAttachable();
        return target;
    }

    /** A JVM whose trace is to be stopped. That takes no attach if the files that it has open can be seen. */
    public static TargetJvm toDetachFrom(long pid) {
        TargetJvm target = find(pid, "detach");
        Optional<Obstacle> obstacle = target.outside.obstacle();
        if (obstacle.isPresent()
                && (!obstacle.get().concernsOnlyAnAttach()
                        || target.outside.descriptors().isEmpty())) {
            throw target.refusal(target.describe(obstacle.get()));
        }
        return target;
    }

    private static TargetJvm find(long pid, String command) {
        Optional<ProcessHandle> process =
                pid > 0 && pid <= Integer.MAX_VALUE ? ProcessHandle.of(pid) : Optional.empty();
        if (process.isEmpty()) {
            String elsewhere =
                    ", and one in another container or pid namespace is seen only from there or from the host";
            throw new InputException(
                    "no process has pid " + pid + "; " + namesake(pid).orElse(LIST + elsewhere));
        }
        TargetJvm target = new TargetJvm(process.get(), command);
        if (pid == ProcessHandle.current().pid()) {
            throw target.refusal("is qtrace itself; " + namesake(pid).orElse(LIST));
        }
        return target;
    }

    private void requireAttachable() {
        PerformanceData.requireAttachModule();
        outside.obstacle().ifPresent(obstacle -> {
            throw refusal(describe(obstacle));
        });
    }

    private String describe(Obstacle obstacle) {
        return switch (obstacle.kind()) {
            case OUT_OF_REACH, NO_ATTACH -> obstacle.detail();
            case THREAD ->
                "is a thread of process " + obstacle.detail() + "; "
                        + namesake(pid()).orElse("attach to that");

            case OTHER_USER ->
                belongsToOtherUser()
                        + namesake(pid()).map(hint -> "; or " + hint).orElse("");
            case OTHER_GROUP ->
                "runs with another group (gid " + obstacle.detail() + "); run qtrace with that group: sudo -u "
                        + userForShell() + " -g '#" + obstacle.detail() + "' qtrace " + command + " " + pid();

            case NOT_A_JVM ->
                "(" + obstacle.detail() + ") is not a JVM; "
                        + namesake(pid()).or(this::jvmBelow).orElse(LIST);
        };
    }

    /** People often give the pid that they saw inside a container. */
    private static Optional<String> namesake(long pid) {
        List<Long> jvms = RunningJvms.knownInsideAs(pid);
        return jvms.isEmpty()
                ? Optional.empty()
                : Optional.of("the JVM that has this pid in another pid namespace, such as a container's, is "
                        + jvms.stream().map(String::valueOf).collect(Collectors.joining(" or "))
                        + " here, so try that");
    }

    /** People often give the pid of the script that started their JVM. */
    private Optional<String> jvmBelow() {
        return process.descendants()
                .filter(child -> !child.equals(ProcessHandle.current())
                        && OsProcess.of(child).looksLikeJvm())
                .findFirst()
                .map(child -> "it started the JVM " + child.pid() + ", so try that");
    }

    public long pid() {
        return process.pid();
    }

    public boolean isAlive() {
        return outside.isAlive();
    }

    /** A JVM in a pid namespace gives one pid or the other, depending on whose {@code /proc} it sees. */
    boolean wrote(Trace trace) {
        return trace.header().pid() == outside.ownPid() || trace.header().pid() == pid();
    }

    public OsProcess process() {
        return outside;
    }

    /** The trace that it is writing, if the files that it has open can be seen. */
    Optional<Trace> runningTrace() {
        List<Path> files = outside.openFiles();
        List<Path> named = files.stream()
                .filter(file -> file.toString().matches(".*\\.jsonl?(\\.gz)?"))
                .toList();
        // A trace can have any name, but the other files are worth reading only where there is an agent.
        return ownTraceAmong(named).or(() -> agentJars().isEmpty() ? Optional.empty() : ownTraceAmong(files));
    }

    /** Whether it may be writing a trace that {@link #runningTrace} cannot find, such as a deleted one. */
    boolean mayHideATrace() {
        return outside.descriptors()
                .map(files -> !agentJars().isEmpty() && ownTraceAmong(files).isPresent())
                .orElse(true);
    }

    private Optional<Trace> ownTraceAmong(List<Path> files) {
        return Traces.among(files).stream().filter(this::wrote).findFirst();
    }

    /**
     * Whether it holds a qtrace agent that differs from ours. A JVM keeps the first agent's classes, so that one would
     * do the tracing, and may not know our options. False if the files that it has open cannot be seen.
     */
    public boolean hasOtherAgent() {
        Supplier<Optional<AgentBuild>> ours =
                () -> AgentBuild.in(AgentJar.unpackFor(outside).toFile());
        return agentJars().stream().anyMatch(jar -> !Optional.of(jar).equals(ours.get()));
    }

    private List<AgentBuild> agentJars() {
        return outside.descriptors().orElse(List.of()).stream()
                .flatMap(file -> AgentBuild.in(file.toFile()).stream())
                .toList();
    }

    /** Something to do over a connection. */
    @FunctionalInterface
    public interface Request<T> {
        T over(Connection connection) throws IOException;
    }

    /** Throws an {@link InputException} if the JVM does not answer. */
    public <T> T ask(Request<T> request) {
        try {
            return connected(request);
        } catch (IOException e) {
            throw refusal(explain(e, "could not be attached to"));
        }
    }

    /** What was safe a while ago may no longer be, so each connection checks again. */
    private <T> T connected(Request<T> request) throws IOException {
        requireAttachable();
        try (Connection connection = Connection.open(pid(), outside)) {
            return request.over(connection);
        }
    }

    /** Returns if the heap has room for the agent, or if that is unknown. Can take a second. */
    void requireRoom() throws NoAgent {
        HeapRoom room = ask(jvm -> Attempt.orElse(() -> HeapRoom.of(jvm), Optional.<HeapRoom>empty()))
                .orElse(null);
        if (room != null && !room.isEnough()) {
            String free = String.format(Locale.ROOT, "%.1f MB", room.free() / MEGABYTE);
            String needed = String.format(Locale.ROOT, "%.1f MB", room.needed() / MEGABYTE);
            throw new NoAgent(
                    this,
                    "has only " + free + " free in its heap of " + Math.round(room.heap() / MEGABYTE)
                            + " MB, and the agent needs " + needed
                            + "; give it a larger -Xmx, or if the heap holds garbage, run jcmd " + pid()
                            + " GC.run and try again");
        }
    }

    /** Returns when the agent's entry point has. */
    void load(Path jar, AgentOptions options) throws NoAgent {
        Path theirJar = outside.fromThere(jar);
        if ((theirJar + "=" + options.text()).getBytes(UTF_8).length < LONGEST_ARGUMENT) {
            load(theirJar, options.text());
        } else {
            Path file = AgentJar.keepBeside(jar, options);
            file.toFile().deleteOnExit();
            load(theirJar, "@" + outside.fromThere(file));
        }
    }

    private void load(Path theirJar, String options) throws NoAgent {
        try {
            connected(connection -> {
                connection.loadAgent(theirJar, options);
                return true;
            });
        } catch (IOException e) {
            String message = String.valueOf(e.getMessage());
            if (message.contains("EnableDynamicAgentLoading")) {
                throw new NoAgent(this, "refuses agents while it runs (-XX:-EnableDynamicAgentLoading); " + RESTART);
            }
            if (message.contains("java.instrument") || message.contains("libinstrument")) {
                throw new NoAgent(this, JavaProgram.LACKS_INSTRUMENT);
            }
            throw refusal(explain(e, "could not load the agent"));
        }
    }

    private String explain(IOException failure, String otherwise) {
        String message = InputException.reason(failure).strip();
        if (!isAlive()) {
            return "ended during the attach";
        }
        if (message.contains("does not support the attach mechanism")) {
            return Obstacle.DISABLED;
        }
        if (outside.isOtherUsers()) {
            return belongsToOtherUser();
        }
        if (message.contains("doesn't respond")) {
            return "does not answer: it is in a long pause, or its socket in /tmp was deleted; try again, or "
                    + RESTART;
        }
        return otherwise + ": " + message;
    }

    private String belongsToOtherUser() {
        return "belongs to user " + outside.user() + "; run qtrace as that user: sudo -u " + userForShell() + " qtrace "
                + command + " " + pid();
    }

    private String userForShell() {
        String user = outside.user();
        return user.startsWith("#") ? "'" + user + "'" : user;
    }

    InputException refusal(String cause) {
        return new InputException("process " + pid() + " " + cause);
    }
}
