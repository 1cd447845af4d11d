package dev.qtrace.viewer.cli.jvm;

import dev.qtrace.viewer.cli.console.Signals;
import dev.qtrace.viewer.cli.os.Encoding;
import dev.qtrace.viewer.cli.os.OsProcess;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a command with the agent in each of its JVMs, and with this process's stdin, stdout and stderr. */
public final class TracedCommand {
    public record Outcome(int status, List<Trace> traces) {}

    private final List<String> words;
    private final AgentOptions options;
    private final JavaProgram program;
    private final boolean isJava;
    private final TraceNames names;

    /** @param out the trace's name as the user gave it */
    public TracedCommand(List<String> words, AgentOptions options, @Nullable Path out) {
        this.words = words;
        this.options = options;
        this.program = new JavaProgram(words.get(0));
        this.isJava = program.isJavaLauncher();
        this.names = isJava ? TraceNames.forOneJvm(out) : TraceNames.forEachJvm(out);
    }

    /** Runs it to its end. {@code onTerminal} says whether any standard stream is a terminal. */
    @SuppressWarnings("try") // The signals are only held.
    public Outcome run(boolean onTerminal, Consumer<String> notes) throws InterruptedException {
        ProcessBuilder builder = withAgent(notes).inheritIO();
        names.removeEarlierDumps();
        CompletableFuture<Process> started = new CompletableFuture<>();
        try (Signals signals = new Signals(signal -> passOn(signal, started.join(), onTerminal))) {
            Process process = builder.start();
            started.complete(process);
            int status = process.waitFor();
            return new Outcome(
                    status, isJava ? names.writtenBy(trace -> trace.header().pid() == process.pid()) : names.written());
        } catch (IOException e) {
            String reason =
                    String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage());
            String plain = reason.replaceFirst("^.*error[=:] ?\\d+,? \\(?([^)]*).*", "$1");
            throw new InputException("cannot run " + words.get(0) + ": " + plain, e);
        }
    }

    private ProcessBuilder withAgent(Consumer<String> notes) {
        if (isJava && program.lacksInstrument()) {
            throw new InputException(words.get(0) + " " + JavaProgram.LACKS_INSTRUMENT);
        }
        Path jar = AgentJar.unpack(Path.of(System.getProperty("java.io.tmpdir")), false);
        if (jar.toString().contains("=")) {
            throw new InputException(
                    "a JVM cannot load an agent from " + jar + ", which has '=' in it; set java.io.tmpdir");
        }
        if (!words.stream().allMatch(Encoding::survivesExec)) {
            throw new InputException(
                    "file.encoding differs from the locale's encoding, and would garble the command's arguments; leave out -Dfile.encoding");
        }
        ProcessBuilder builder = new ProcessBuilder(new ArrayList<>(words));
        CommandEnvironment environment = new CommandEnvironment(builder.environment());
        environment.removeAgent(
                variable -> notes.accept("the agent in " + variable + " is left out, in favour of run's own"));
        AgentOptions complete = options.with("out", environment.isAsciiOnly() ? asciiOut(jar) : names.forAgent());
        String prefix = "-javaagent:" + jar + "=";
        if (isJava) {
            builder.command().add(1, prefix + complete.text());
        } else if (!environment.addIfItFits(prefix + complete.text(), CommandEnvironment.TOOL_OPTIONS)) {
            environment.add(prefix + "@" + AgentJar.keepBeside(jar, complete));
        }
        return builder;
    }

    private String asciiOut(Path jar) {
        if (!AgentOptions.isAscii(Path.of(names.name))) {
            throw new InputException("a JVM in this locale cannot write to " + names.name
                    + "; give -o a name in ASCII, or set LC_ALL=C.UTF-8");
        }
        return AgentOptions.isAscii(names.folder.toAbsolutePath())
                ? names.forAgent()
                : names.forAgent(AgentJar.linkBeside(jar, names.folder));
    }

    /**
     * A terminal sends Ctrl-C to the command itself, and many programs take a second one as the order to quit without
     * cleaning up. From elsewhere it reaches only this process, and goes on to all that the terminal would have told.
     */
    private static void passOn(String signal, Process process, boolean onTerminal) {
        boolean interrupt = signal.equals("INT");
        if (!process.isAlive()
                || (interrupt && onTerminal && OsProcess.current().isInForeground())) {
            return;
        }
        List<ProcessHandle> told = new ArrayList<>(List.of(process.toHandle()));
        if (interrupt) {
            process.descendants().forEach(told::add);
        }
        if (!Signals.send(signal, told)) {
            process.destroy();
        }
    }
}
