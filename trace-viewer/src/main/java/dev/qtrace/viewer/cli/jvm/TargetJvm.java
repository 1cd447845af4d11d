package dev.qtrace.viewer.cli.jvm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qtrace.viewer.cli.os.Obstacle;
import dev.qtrace.viewer.cli.os.OsProcess;
import dev.qtrace.viewer.cli.os.PerformanceData;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import net.bytebuddy.agent.ByteBuddyAgent;

/**
 * A running JVM that is safe to attach to.
 *
 * <p>Attaching starts with a SIGQUIT, which kills most programs and makes a JVM that does not listen print its threads.
 * So all that can be checked from outside is checked first.
 */
public final class TargetJvm {
    /** HotSpot drops the connection when the jar's path and the options together are longer. */
    private static final int LONGEST_ARGUMENT = 1024;

    private static final String RESTART = "restart it under qtrace run, or with -javaagent";
    private static final String LIST = "qtrace attach without a pid lists the JVMs";

    private final ProcessHandle process;
    private final OsProcess outside;

    private TargetJvm(ProcessHandle process) {
        this.process = process;
        this.outside = OsProcess.of(process);
    }

    /** Throws an {@link InputException} that says what to do instead, if the process cannot be traced. */
    public static TargetJvm of(long pid) {
        PerformanceData.requireAttachModule();
        Optional<ProcessHandle> process =
                pid > 0 && pid <= Integer.MAX_VALUE ? ProcessHandle.of(pid) : Optional.empty();
        TargetJvm target = new TargetJvm(
                process.orElseThrow(
                        () -> new InputException(
                                "no process has pid " + pid + "; "
                                        + namesake(pid)
                                                .orElse(
                                                        LIST
                                                                + ", and one in another container or pid namespace is seen only from there or from the host"))));
        if (pid == ProcessHandle.current().pid()) {
            throw target.refusal("is qtrace itself; " + namesake(pid).orElse(LIST));
        }
        Optional<Obstacle> obstacle = target.outside.obstacle();
        if (obstacle.isPresent()) {
            throw target.refusal(target.describe(obstacle.get()));
        }
        return target;
    }

    private String describe(Obstacle obstacle) {
        return switch (obstacle.kind()) {
            case FOREIGN_PROC ->
                "cannot be checked, since /proc belongs to another pid namespace than qtrace; mount this namespace's /proc, or run qtrace beside the JVM";
            case THREAD ->
                "is a thread of process " + obstacle.detail() + "; "
                        + namesake(pid()).orElse("attach to that");
            case ENDED -> "has ended; " + LIST;
            case OTHER_USER ->
                belongsToOtherUser()
                        + namesake(pid()).map(hint -> "; or " + hint).orElse("");
            case NOT_A_JVM ->
                "(" + obstacle.detail() + ") is not a JVM; "
                        + namesake(pid()).or(this::jvmBelow).orElse(LIST);
            case STOPPED -> "is stopped and cannot answer; let it go on first, with kill -CONT " + pid();
            case NOT_READY ->
                "is not ready for an attach: it is still starting, or it runs with -Xrs; try again, or " + RESTART;
            case DISABLED -> "has attach disabled (-XX:+DisableAttachMechanism); " + RESTART;
            case SOCKET_DELETED -> "cannot be attached to again, since its socket in /tmp was deleted; " + RESTART;
            case SOCKET_TAKEN ->
                "has pid " + outside.ownPid()
                        + " in its own pid namespace, and the attach socket of that pid in /tmp is another JVM's; give it a /tmp of its own, or "
                        + RESTART;
            case UNKNOWN ->
                "is not known to accept an attach, and got no signal: " + obstacle.detail() + "; " + RESTART;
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

    OsProcess process() {
        return outside;
    }

    /** The files that it has open and that are named like traces, as seen from here. */
    List<Path> openTraceFiles() {
        return outside.openFiles().stream()
                .filter(file -> file.toString().matches(".*\\.jsonl?(\\.gz)?"))
                .toList();
    }

    /** Returns when the agent's entry point has. */
    void load(Path jar, AgentOptions options) {
        Path theirJar = outside.fromThere(jar);
        if ((theirJar + "=" + options.text()).getBytes(UTF_8).length < LONGEST_ARGUMENT) {
            attach(theirJar, options.text());
        } else {
            Path file = AgentJar.keepBeside(jar, options);
            file.toFile().deleteOnExit();
            attach(theirJar, "@" + outside.fromThere(file));
        }
    }

    private void attach(Path theirJar, String options) {
        try {
            ByteBuddyAgent.attach(theirJar.toFile(), Long.toString(pid()), options);
        } catch (IllegalStateException e) {
            Throwable cause = e;
            while (cause.getCause() != null) {
                cause = cause.getCause();
            }
            String message = Objects.toString(
                            cause.getMessage(), cause.getClass().getSimpleName())
                    .strip();
            // Java 8 answers a successful load with a bare 0, which later JDKs take for an error message.
            if (!message.matches("(Failed to load agent library: )?0")) {
                throw refusal(explain(message));
            }
        }
    }

    private String explain(String message) {
        if (!isAlive()) {
            return "ended during the attach";
        }
        if (message.contains("does not support the attach mechanism")) {
            return describe(new Obstacle(Obstacle.Kind.DISABLED, ""));
        }
        if (message.contains("EnableDynamicAgentLoading")) {
            return "refuses agents while it runs (-XX:-EnableDynamicAgentLoading); " + RESTART;
        }
        if (message.contains("java.instrument") || message.contains("libinstrument")) {
            return JavaProgram.LACKS_INSTRUMENT;
        }
        if (outside.isOtherUsers()) {
            return belongsToOtherUser();
        }
        if (message.contains("doesn't respond")) {
            return "does not answer: it is in a long pause, or its socket in /tmp was deleted; try again, or "
                    + RESTART;
        }
        return "could not load the agent: " + message;
    }

    private String belongsToOtherUser() {
        String user = outside.user();
        return "belongs to user " + user + "; run qtrace as that user: sudo -u "
                + (user.startsWith("#") ? "'" + user + "'" : user) + " qtrace attach " + pid();
    }

    InputException refusal(String cause) {
        return new InputException("process " + pid() + " " + cause);
    }
}
