package dev.qtrace.viewer.cli.jvm;

import dev.qtrace.viewer.trace.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import net.bytebuddy.agent.ByteBuddyAgent;

/**
 * A running JVM that is safe to attach to.
 *
 * <p>Attaching starts with a SIGQUIT, which kills most programs and makes a JVM that does not listen print its threads.
 * So all that can be checked from outside is checked first.
 */
public final class TargetJvm {
    private static final int ROOT = 0;
    private static final String RESTART = "restart it under qtrace run, or with -javaagent";
    private static final String LIST = "qtrace attach without a pid lists the JVMs";

    private final ProcessHandle process;
    private final Proc proc;

    private TargetJvm(ProcessHandle process) {
        this.process = process;
        this.proc = Proc.of(process.pid());
    }

    /** Throws an {@link InputException} that says what to do instead, if the process cannot be traced. */
    public static TargetJvm of(long pid) {
        RunningJvms.requireAttachModule();
        Optional<ProcessHandle> process =
                pid > 0 && pid <= Integer.MAX_VALUE ? ProcessHandle.of(pid) : Optional.empty();
        TargetJvm target =
                new TargetJvm(process.orElseThrow(() -> new InputException("no process has pid " + pid + "; " + LIST)));
        if (pid == ProcessHandle.current().pid()) {
            throw target.refusal("is qtrace itself; " + LIST);
        }
        if (Proc.available()) {
            target.checkInProc();
        } else {
            target.checkAnnounced();
        }
        return target;
    }

    private void checkInProc() {
        List<String> group = proc.status("Tgid");
        if (!group.isEmpty() && !group.contains(Long.toString(pid()))) {
            throw refusal("is a thread of process " + group.get(0) + "; attach to that");
        }
        if (!isAlive()) {
            throw refusal("has ended; " + LIST);
        }
        // Java 8 answers nobody but its own user, not even root.
        if (isOtherUsers() && (Proc.SELF.effectiveUser() != ROOT || !proc.canBeInspected() || proc.runsJava8())) {
            throw belongsToOtherUser();
        }
        if (proc.canBeInspected()
                ? !proc.runsJvmLibrary()
                : !RunningJvms.announced().containsKey(pid())) {
            throw refusal("(" + String.join(" ", proc.status("Name")) + ") is not a JVM; " + jvmsBelow());
        }
        if (proc.state().equalsIgnoreCase("T")) {
            throw refusal("is stopped and cannot answer; let it go on first, with kill -CONT " + pid());
        }
        List<String> flags = proc.jvmFlags();
        if (flags.lastIndexOf("-XX:+DisableAttachMechanism") > flags.lastIndexOf("-XX:-DisableAttachMechanism")) {
            throw attachDisabled();
        }
        if (!proc.catchesQuit() && !isListening()) {
            throw refusal(
                    "is not ready for an attach: it is still starting, or it runs with -Xrs; try again, or " + RESTART);
        }
    }

    private void checkAnnounced() {
        if (!RunningJvms.announced().containsKey(pid())) {
            throw RunningJvms.userOf(process).equals(RunningJvms.userOf(ProcessHandle.current()))
                    ? refusal("is not a JVM that allows attach; " + LIST)
                    : belongsToOtherUser();
        }
    }

    /** People often give the pid of the script that started their JVM. */
    private String jvmsBelow() {
        return process.descendants()
                .filter(child -> !child.equals(ProcessHandle.current())
                        && Proc.of(child.pid()).runsJvmLibrary())
                .findFirst()
                .map(child -> "it started the JVM " + child.pid() + ", so try that")
                .orElse(LIST);
    }

    private boolean isListening() {
        return Files.exists(temporaryFolder().resolve(".java_pid" + ownPid()));
    }

    /** The pid that it knows itself by, which differs in a container. */
    long ownPid() {
        List<String> pids = proc.status("NSpid");
        return pids.isEmpty() ? pid() : Long.parseLong(pids.get(pids.size() - 1));
    }

    public long pid() {
        return process.pid();
    }

    public boolean isAlive() {
        return process.isAlive() && !proc.state().equals("Z");
    }

    boolean isOtherUsers() {
        return proc.effectiveUser() != Proc.SELF.effectiveUser();
    }

    int user() {
        return proc.effectiveUser();
    }

    /** Its temporary folder as seen from here. A container or a systemd service has one of its own. */
    Path temporaryFolder() {
        Path usual = Path.of("/tmp");
        if (!proc.canBeInspected()) {
            return Path.of(System.getProperty("java.io.tmpdir"));
        }
        // A path through /proc would vanish with the process, and its last words with it.
        return shares(usual) ? usual : fromHere(usual);
    }

    /** Whether it can write into this folder, by the same name. */
    boolean canWriteInto(Path folder) {
        return !isOtherUsers()
                && shares(folder.toAbsolutePath())
                && Files.isWritable(fromHere(folder.toAbsolutePath()));
    }

    private boolean shares(Path path) {
        try {
            return Files.isSameFile(fromHere(path), path);
        } catch (IOException e) {
            return false;
        }
    }

    private Path fromHere(Path theirs) {
        return proc.canBeInspected() ? Path.of(proc.root().toString(), theirs.toString()) : theirs;
    }

    /** The name under which it knows a file that this process reaches through {@code /proc}. */
    Path fromThere(Path ours) {
        return ours.startsWith(proc.root())
                ? Path.of("/").resolve(proc.root().relativize(ours))
                : ours.toAbsolutePath();
    }

    /** The files that it has open and that are named like traces, as seen from here. */
    List<Path> openTraceFiles() {
        return proc.openFiles().stream()
                .filter(file -> file.toString().matches(".*\\.jsonl?(\\.gz)?"))
                .map(file -> shares(file) ? file : fromHere(file))
                .toList();
    }

    /** Returns when the agent's entry point has. */
    void load(Path jar, AgentOptions options) {
        try {
            ByteBuddyAgent.attach(fromThere(jar).toFile(), Long.toString(pid()), options.text());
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
                throw explain(message);
            }
        }
    }

    private InputException explain(String message) {
        if (!isAlive()) {
            return refusal("ended during the attach");
        }
        if (message.contains("does not support the attach mechanism")) {
            return attachDisabled();
        }
        if (message.contains("EnableDynamicAgentLoading")) {
            return refusal("refuses agents while it runs (-XX:-EnableDynamicAgentLoading); " + RESTART);
        }
        if (isOtherUsers()) {
            return belongsToOtherUser();
        }
        if (message.contains("doesn't respond")) {
            return refusal(
                    "does not answer: attach is disabled, its socket in /tmp was deleted, or it is in a long pause; try again, or "
                            + RESTART);
        }
        return refusal("could not load the agent: " + message);
    }

    private InputException attachDisabled() {
        return refusal("has attach disabled (-XX:+DisableAttachMechanism); " + RESTART);
    }

    private InputException belongsToOtherUser() {
        String user = RunningJvms.userOf(process);
        return refusal("belongs to user " + user + "; run qtrace as that user: sudo -u "
                + (user.startsWith("#") ? "'" + user + "'" : user) + " qtrace attach " + pid());
    }

    InputException refusal(String cause) {
        return new InputException("process " + pid() + " " + cause);
    }
}
