package dev.qtrace.viewer.cli.jvm;

import dev.qtrace.viewer.cli.console.Signals;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs a command with the agent in each of its JVMs, and with this process's stdin, stdout and stderr. */
public final class TracedCommand {
    private static final String TOOL_OPTIONS = "JAVA_TOOL_OPTIONS";

    public record Outcome(int status, List<Trace> traces) {}

    private final List<String> words;
    private final AgentOptions options;
    private final boolean isJava;
    private final TraceNames names;

    /** @param out the trace's name as the user gave it */
    public TracedCommand(List<String> words, AgentOptions options, @Nullable Path out) {
        this.words = words;
        this.options = options;
        this.isJava = isJavaLauncher(words.get(0));
        this.names = isJava ? TraceNames.forOneJvm(out) : TraceNames.forEachJvm(out);
    }

    /** Runs it to its end. {@code onTerminal} says whether any standard stream is a terminal. */
    @SuppressWarnings("try") // The signals are only held.
    public Outcome run(boolean onTerminal) throws InterruptedException {
        ProcessBuilder builder = withAgent().inheritIO();
        CompletableFuture<Process> started = new CompletableFuture<>();
        try (Signals signals = new Signals(signal -> passOn(signal, started.join(), onTerminal))) {
            Process process = builder.start();
            started.complete(process);
            int status = process.waitFor();
            return new Outcome(status, isJava ? names.writtenBy(process.pid()) : names.written());
        } catch (IOException e) {
            String reason =
                    String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage());
            throw new InputException(
                    "cannot run " + words.get(0) + ": "
                            + reason.replaceFirst("^.*error[=:] ?\\d+,? \\(?([^)]*).*", "$1"),
                    e);
        }
    }

    private ProcessBuilder withAgent() {
        Path jar = AgentJar.unpack(Path.of(System.getProperty("java.io.tmpdir")), false);
        if (jar.toString().contains("=")) {
            throw new InputException(
                    "a JVM cannot load an agent from " + jar + ", which has '=' in it; set java.io.tmpdir");
        }
        String flag = "-javaagent:" + jar + "="
                + options.with("out", names.forAgent()).text();
        List<String> command = new ArrayList<>(words);
        if (isJava) {
            command.add(1, flag);
            return new ProcessBuilder(command);
        }
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().merge(TOOL_OPTIONS, quoted(flag), (theirs, ours) -> theirs + " " + ours);
        return builder;
    }

    /** The JVM splits the variable at spaces outside quotes, and joins quoted parts that touch. */
    private static String quoted(String flag) {
        return flag.matches("[^\\s'\"]*") ? flag : '"' + flag.replace("\"", "\"'\"'\"") + '"';
    }

    /** A script named java, such as a version manager's, may start the JVM as another process. */
    private static boolean isJavaLauncher(String program) {
        String name = new File(program).getName();
        if (!name.equals("java") && !name.equalsIgnoreCase("java.exe")) {
            return false;
        }
        Stream<String> folders = name.equals(program)
                ? Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                : Stream.of("");
        try {
            Optional<Path> file = folders.map(folder -> Path.of(folder, program))
                    .filter(Files::isExecutable)
                    .findFirst();
            return file.isEmpty() || !isScript(file.get());
        } catch (IOException | InvalidPathException e) {
            return true;
        }
    }

    private static boolean isScript(Path file) throws IOException {
        try (InputStream start = Files.newInputStream(file)) {
            return start.read() == '#' && start.read() == '!';
        }
    }

    /**
     * A terminal sends Ctrl-C to the command itself, and many programs take a second one as the order to quit without
     * cleaning up. From elsewhere it reaches only this process, and goes on to all that the terminal would have told.
     */
    private static void passOn(String signal, Process process, boolean onTerminal) {
        boolean interrupt = signal.equals("INT");
        if (!process.isAlive() || (interrupt && onTerminal && Proc.isInForeground())) {
            return;
        }
        List<String> kill =
                new ArrayList<>(List.of("sh", "-c", "kill -s \"$@\"", "sh", signal, Long.toString(process.pid())));
        if (interrupt) {
            process.descendants().forEach(descendant -> kill.add(Long.toString(descendant.pid())));
        }
        try {
            new ProcessBuilder(kill).redirectError(Redirect.DISCARD).start();
        } catch (IOException e) {
            process.destroy();
        }
    }
}
