package dev.qtrace.viewer.cli.jvm;

import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Notice;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The agent in a running JVM. It stops by itself when its time is over, even if this process is killed. */
public record Attachment(
        TargetJvm target,
        Trace trace,
        @Nullable Outbox outbox,
        @Nullable Path destination) {

    /** Another trace of the JVM is under way, and has been left alone. */
    public static final class AlreadyTraced extends Exception {
        private static final long serialVersionUID = 1;

        private final transient @Nullable Trace trace;

        private AlreadyTraced(String message, @Nullable Trace trace) {
            super(message);
            this.trace = trace;
        }

        public Optional<Trace> trace() {
            return Optional.ofNullable(trace);
        }
    }

    /**
     * Starts tracing. {@code out} is where the trace is to end up; null if nobody wants to keep it. {@code notes} hears
     * of an agent of another version.
     */
    public static Attachment start(
            TargetJvm target, AgentOptions options, Duration duration, @Nullable Path out, Consumer<String> notes)
            throws AlreadyTraced, NoAgent {
        // Looking first spares the JVM a load, and its trace a second writer with the same name.
        Trace running = target.runningTrace().orElse(null);
        if (running != null) {
            throw new AlreadyTraced(
                    "process " + target.pid() + " is already being traced; run qtrace report " + running.path()
                            + ", or stop it with qtrace detach " + target.pid(),
                    running);
        }
        TraceNames wanted = out == null ? null : TraceNames.forProcess(out, target.pid());
        target.requireRoom();
        if (target.hasOtherAgent()) {
            notes.accept("process " + target.pid() + " already holds the agent of another version of qtrace,"
                    + " which does the tracing until that JVM restarts");
        }
        Path jar = AgentJar.unpackFor(target.process());
        AgentOptions timed =
                options.with("duration", duration.toMillis() + "ms").withDefault("quiet", true);
        if (wanted != null
                && AgentOptions.canName(wanted.folder.toAbsolutePath())
                && AgentOptions.isAscii(wanted.folder.toAbsolutePath())
                && !Outbox.isAwkward(wanted.name)
                && target.process().canWriteInto(wanted.folder)) {
            wanted.removeEarlierDumps();
            return new Attachment(target, load(target, jar, timed, wanted), null, null);
        }
        Outbox outbox =
                Outbox.create(jar.resolveSibling(""), target.process(), wanted == null ? "trace.jsonl" : wanted.name);
        try {
            TraceNames names = TraceNames.forOneJvm(outbox.out());
            return new Attachment(
                    target, load(target, jar, timed, names), outbox, wanted == null ? null : wanted.folder);
        } catch (InputException | AlreadyTraced | NoAgent e) {
            outbox.discard();
            throw e;
        }
    }

    private static Trace load(TargetJvm target, Path jar, AgentOptions options, TraceNames names)
            throws AlreadyTraced, NoAgent {
        target.load(jar, options.with("out", target.process().fromThere(Path.of(names.forAgent()))));
        Trace trace = names.writtenBy(target::wrote).stream()
                .findFirst()
                .orElseThrow(() -> target.refusal(
                        "did not start the agent; a line on its stderr says why, such as a bad --agent option"));
        Optional<Notice> declined = trace.all(Notice.class)
                .filter(notice -> notice.code().equals("already-traced"))
                .findFirst();
        if (declined.isPresent()) {
            trace.files().forEach(file -> file.toFile().deleteOnExit());
            throw new AlreadyTraced(
                    "process " + target.pid() + ": " + declined.get().message(), null);
        }
        return trace;
    }

    /** Ends the trace early. Returns when it has ended, or the JVM has gone; false if neither. */
    public boolean stop(Consumer<String> warnings) {
        try {
            if (target.isAlive()) {
                Detachment.stop(target, Trace.open(trace.path()));
            }
        } catch (InputException e) {
            if (target.isAlive()) {
                warnings.accept("the agent will stop only when its time is over: " + e.getMessage());
                return false;
            }
        }
        return true;
    }

    /** Brings the trace to where the user wanted it and returns its name there, or else deletes it. */
    public Optional<Path> collect() {
        if (outbox == null) {
            return Optional.of(trace.path());
        }
        if (destination == null) {
            outbox.discard();
            return Optional.empty();
        }
        outbox.deliver(destination);
        return Optional.of(destination.resolve(outbox.deliveredName(trace.path())));
    }
}
