package dev.qtrace.kit;

import static java.util.stream.Collectors.joining;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Describes a process to fork. Each gets a working directory of its own under {@code target/forks}, which stays there
 * with the command line, the output and the trace, for whoever has to explain a failure.
 */
public final class Launch {
    private static final List<String> QUICK_START = List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");
    /** Ten times the usual, so that the optimising compiler takes on what is hot, and not each JVM's start-up. */
    private static final List<String> LATE_OPTIMISING = List.of(
            "-XX:Tier4InvocationThreshold=50000",
            "-XX:Tier4MinInvocationThreshold=6000",
            "-XX:Tier4CompileThreshold=150000",
            "-XX:Tier4BackEdgeThreshold=400000");

    private final @Nullable Jvm jvm;
    private final List<String> arguments;
    private final List<String> jvmOptions = new ArrayList<>();
    private final List<Path> classPath = new ArrayList<>();
    private final Map<String, String> environment = new HashMap<>();
    private final Path logs;
    private Path directory;
    private Path trace;
    private @Nullable String agentOptions;
    private boolean lingers = true;

    private Launch(String name, @Nullable Jvm jvm, List<String> head, Object... tail) {
        this.jvm = jvm;
        arguments = new ArrayList<>(head);
        Arrays.stream(tail).map(String::valueOf).forEach(arguments::add);
        logs = newDirectory(jvm == null ? name : name + "-java" + jvm.feature());
        directory = logs;
        trace = logs.resolve("trace.jsonl");
    }

    /** A main class from {@code src/programs} or {@code src/programs11}, under the agent. */
    public static Launch program(Jvm jvm, String mainClass, Object... arguments) {
        String name = mainClass.substring(mainClass.lastIndexOf('.') + 1);
        return new Launch(name, jvm, List.of(mainClass), arguments)
                .classPath(Built.PROGRAMS, Built.PROGRAMS_11, Built.QUEUES)
                .agent("");
    }

    /** The samples' jar, under the agent. */
    public static Launch sample(Jvm jvm, Object... arguments) {
        return new Launch("sample", jvm, List.of("-jar", Built.SAMPLES.toString()), arguments).agent("");
    }

    /** The {@code qtrace} command. */
    public static Launch viewer(Object... arguments) {
        return new Launch("qtrace", Jvm.current(), List.of("-jar", Built.VIEWER.toString()), arguments).quickStart();
    }

    /** {@code java} with these arguments, and no agent. */
    public static Launch java(Jvm jvm, Object... arguments) {
        return new Launch("java", jvm, List.of(), arguments);
    }

    /** Any command. */
    public static Launch command(Object... words) {
        return new Launch("command", null, List.of(), words);
    }

    /** A new empty directory under {@code target/forks}. */
    public static Path newDirectory(String name) {
        try {
            return Files.createTempDirectory(Files.createDirectories(Built.FORKS), name + "-");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Adds the agent, after any other JVM options, with {@code out} and these options. */
    public Launch agent(String options) {
        agentOptions = options;
        return this;
    }

    public Launch withoutAgent() {
        agentOptions = null;
        return this;
    }

    /** Exits as an application does, without waiting for the recorder to catch up. For tests of the exit itself. */
    public Launch abruptExit() {
        lingers = false;
        return this;
    }

    /** Where the trace goes, relative to the working directory; {@code trace.jsonl} unless set. */
    public Launch out(String file) {
        trace = directory.resolve(file);
        return this;
    }

    public Launch jvmOptions(String... options) {
        jvmOptions.addAll(List.of(options));
        return this;
    }

    /** Trades peak speed for less CPU time in a short run. */
    public Launch quickStart() {
        jvmOptions.addAll(QUICK_START);
        return this;
    }

    public Launch classPath(Path... entries) {
        classPath.addAll(List.of(entries));
        return this;
    }

    /** Adds jars from {@code target/libraries} to the class path. */
    public Launch libraries(String... names) {
        return classPath(Arrays.stream(names).map(Built::library).toArray(Path[]::new));
    }

    public Launch environment(String name, String value) {
        environment.put(name, value);
        return this;
    }

    /** Runs in the given working directory. */
    public Launch in(Path workingDirectory) {
        trace = workingDirectory.resolve(directory.relativize(trace));
        directory = workingDirectory;
        return this;
    }

    /** Starts the process. Close the result. */
    public Fork start() {
        ProcessBuilder builder = new ProcessBuilder(commandLine()).directory(directory.toFile());
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        builder.environment().putAll(environment);
        return new Fork(builder, logs, trace);
    }

    /** Runs the process to its end, with nothing on its standard input. */
    public Fork run() {
        try (Fork fork = start()) {
            return fork.finish();
        }
    }

    /** Like {@link #run}, but five times as patient, for a program that needs ten seconds of CPU time or more. */
    public Fork runLong() {
        try (Fork fork = start()) {
            return fork.patiently().finish();
        }
    }

    private List<String> commandLine() {
        List<String> words = new ArrayList<>();
        if (jvm != null) {
            words.add(jvm.java().toString());
            words.addAll(LATE_OPTIMISING);
        }
        words.addAll(jvmOptions);
        if (agentOptions != null) {
            words.add(
                    "-javaagent:" + Built.AGENT + "=out=" + trace + (agentOptions.isEmpty() ? "" : ",") + agentOptions);
        }
        if (lingers && words.stream().anyMatch(word -> word.startsWith("-javaagent:"))) {
            words.add(TestAgent.LINGER);
        }
        if (!classPath.isEmpty()) {
            words.add("-cp");
            words.add(classPath.stream().map(Path::toString).collect(joining(File.pathSeparator)));
        }
        words.addAll(arguments);
        return words;
    }
}
