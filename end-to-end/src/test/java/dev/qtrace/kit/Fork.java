package dev.qtrace.kit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.function.Function.identity;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionTimeoutException;
import org.jspecify.annotations.Nullable;

/** A process that a test started. Closing it, or the end of the tests' JVM, kills it and its descendants. */
public final class Fork implements AutoCloseable {
    /** Only a failing test waits this long, so it can be generous to a loaded machine. */
    private static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("qtrace.patience", 120));

    private static final Set<Fork> OPEN = ConcurrentHashMap.newKeySet();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> OPEN.forEach(Fork::close)));
    }

    private final Process process;
    private final Path directory;
    private final Path logs;
    private final Path traceFile;
    private final Set<ProcessHandle> descendants = ConcurrentHashMap.newKeySet();
    private Duration patience = PATIENCE;
    private @Nullable Trace finalTrace;
    private @Nullable Report finalReport;

    Fork(ProcessBuilder builder, Path logs, Path traceFile) {
        this.logs = logs;
        this.traceFile = traceFile;
        directory = builder.directory().toPath();
        try {
            Files.writeString(
                    logs.resolve("command.txt"),
                    builder.command().stream().map(word -> "'" + word + "'").collect(joining(" ", "", "\n")));
            process = builder.redirectOutput(logs.resolve("stdout.txt").toFile())
                    .redirectError(logs.resolve("stderr.txt").toFile())
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        OPEN.add(this);
    }

    public long pid() {
        return process.pid();
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    /** The working directory. */
    public Path directory() {
        return directory;
    }

    public Path traceFile() {
        return traceFile;
    }

    /** What it has printed so far. */
    public String stdout() {
        return log("stdout.txt");
    }

    public String stderr() {
        return log("stderr.txt");
    }

    /** Waits for the end, and returns the exit status. */
    public int status() {
        await("its end", () -> !process.isAlive());
        return process.exitValue();
    }

    Fork patiently() {
        patience = PATIENCE.multipliedBy(5);
        return this;
    }

    /** Closes its standard input and waits for its end. */
    public Fork finish() {
        try {
            process.getOutputStream().close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        status();
        return this;
    }

    /** Waits for the end, and fails with the process's output unless the status is 0. */
    public Fork succeeded() {
        if (status() != 0) {
            throw new AssertionError("Exit status " + status() + " from " + this);
        }
        return this;
    }

    /** Writes a line to its standard input. */
    public Fork send(String line) {
        try {
            process.getOutputStream().write((line + "\n").getBytes(UTF_8));
            process.getOutputStream().flush();
        } catch (IOException e) {
            throw new AssertionError("Cannot write to " + this, e);
        }
        return this;
    }

    /** Sends a signal such as {@code INT} or {@code TERM}, and does not wait. */
    public Fork signal(String name) {
        process.descendants().forEach(descendants::add);
        Launch.command("sh", "-c", "kill -" + name + " " + pid()).run().succeeded();
        return this;
    }

    /** Kills it as {@code kill -9} does, and waits until it is gone. */
    public Fork kill() {
        close();
        return this;
    }

    public Fork awaitStdout(String text) {
        await("\"" + text + "\" on stdout", () -> stdout().contains(text));
        return this;
    }

    public Fork awaitStderr(String text) {
        await("\"" + text + "\" on stderr", () -> stderr().contains(text));
        return this;
    }

    /** Waits until the growing trace is in the described state. */
    public Fork awaitTrace(String description, Predicate<Trace> state) {
        await(description, wheneverTheTraceChanges(() -> state.test(Trace.soFar(traceFile))));
        return this;
    }

    /** Waits until the report's figures are in the described state. For a finding, use {@link #firstAnswerAfter}. */
    public Fork awaitReport(String description, Predicate<Report> state) {
        awaitTrace("the first totals", trace -> trace.has("interval"));
        await(description, wheneverTheTraceChanges(() -> state.test(Report.of(traceFile))));
        return this;
    }

    /**
     * The answer that a user gets who looks once the survey has ended and {@code time} more has been traced. It is read once, so
     * a diagnosis that is only right later fails.
     */
    public Report firstAnswerAfter(Duration time) {
        awaitTrace("the end of the survey", trace -> trace.has("survey"));
        return answerAfter(time);
    }

    /** The same, for a program in which nothing stands still long enough to start a survey. */
    public Report answerAfter(Duration time) {
        awaitTrace("the first tick", trace -> trace.has("tick"));
        long until = latestTick(Trace.soFar(traceFile)) + time.toNanos();
        awaitTrace(time + " more of the trace", trace -> latestTick(trace) >= until);
        return Report.of(traceFile);
    }

    private static long latestTick(Trace trace) {
        return trace.records("tick").stream()
                .mapToLong(tick -> tick.get("time").asLong())
                .max()
                .orElse(0);
    }

    /** Waits until the assertions hold of the growing trace. For facts that, once they are written, stay true. */
    public Fork awaitFacts(Runnable assertions) {
        AtomicReference<AssertionError> latest = new AtomicReference<>();
        try {
            await("the facts", wheneverTheTraceChanges(() -> {
                try {
                    assertions.run();
                    return true;
                } catch (AssertionError notYet) {
                    latest.set(notYet);
                    return false;
                }
            }));
        } catch (AssertionError gaveUp) {
            throw new AssertionError(gaveUp.getMessage(), latest.get());
        }
        return this;
    }

    /** Reading a trace at every poll would take the processor from the program that writes it. */
    private BooleanSupplier wheneverTheTraceChanges(BooleanSupplier state) {
        Map<Map<Path, Long>, Boolean> answers = new HashMap<>();
        return () -> answers.computeIfAbsent(
                Trace.segments(traceFile).stream()
                        .collect(toMap(identity(), file -> file.toFile().length())),
                sizes -> state.getAsBoolean());
    }

    /** Waits for a state, and fails at once if the process ends without reaching it. */
    public void await(String description, BooleanSupplier state) {
        try {
            Awaitility.await()
                    .pollInSameThread()
                    .dontCatchUncaughtExceptions()
                    .pollDelay(Duration.ZERO)
                    .pollInterval((polls, last) -> Duration.ofMillis(Math.min(30 + 10L * polls, 300)))
                    .atMost(patience)
                    .until(() -> !process.isAlive() || state.getAsBoolean());
        } catch (ConditionTimeoutException e) {
            throw new AssertionError("Gave up waiting for " + description + " from " + this, e);
        }
        if (!process.isAlive() && !state.getAsBoolean()) {
            throw new AssertionError(
                    "Ended with status " + process.exitValue() + " before " + description + ": " + this);
        }
    }

    /** The trace as it is now. */
    public Trace trace() {
        if (process.isAlive()) {
            return Trace.read(traceFile);
        }
        if (finalTrace == null) {
            finalTrace = Trace.read(traceFile);
        }
        return finalTrace;
    }

    /** The viewer's report on the trace as it is now. */
    public Report report() {
        if (process.isAlive()) {
            return Report.of(traceFile);
        }
        if (finalReport == null) {
            finalReport = Report.of(traceFile);
        }
        return finalReport;
    }

    @Override
    public void close() {
        if (process.isAlive()) {
            process.descendants().forEach(descendants::add);
        }
        process.destroyForcibly();
        for (ProcessHandle descendant : List.copyOf(descendants)) {
            descendant.descendants().forEach(ProcessHandle::destroyForcibly);
            descendant.destroyForcibly();
        }
        process.onExit().join();
        OPEN.remove(this);
    }

    private String log(String name) {
        try {
            return new String(Files.readAllBytes(logs.resolve(name)), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public String toString() {
        return logs + "\n" + log("command.txt") + "stdout: " + tail(stdout()) + "\nstderr: " + tail(stderr());
    }

    private static String tail(String text) {
        return text.substring(Math.max(0, text.length() - 4000));
    }
}
