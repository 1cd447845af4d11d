package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.analysis.LiveView;
import dev.qtrace.viewer.cli.console.Interruption;
import dev.qtrace.viewer.cli.jvm.Attachment;
import dev.qtrace.viewer.cli.jvm.Attachment.AlreadyTraced;
import dev.qtrace.viewer.cli.jvm.NoAgent;
import dev.qtrace.viewer.cli.jvm.TargetJvm;
import dev.qtrace.viewer.cli.options.RecordingOptions;
import dev.qtrace.viewer.cli.options.SelectionOptions;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "top",
        description = "Show a live table of the queues in a running JVM or a growing trace.",
        footer = "%nq or Ctrl-C quits, and ends the trace, which is kept only with -o.")
final class TopCommand extends Subcommand {
    /** So that a top that was killed does not leave the agent running for good. */
    private static final Duration LONGEST_ATTACH = Duration.ofHours(1);

    /** A live trace grows every second, unless its JVM pauses. */
    private static final Duration ABANDONED_AFTER = Duration.ofSeconds(10);

    @Option(
            names = "--duration",
            paramLabel = "TIME",
            description = "Quit after this long; for a PID, after 1h unless given.")
    private @Nullable Duration duration;

    @Mixin
    private RecordingOptions recording;

    @Mixin
    private SelectionOptions part;

    @Parameters(paramLabel = "PID|TRACE", description = "A JVM's process id, or a trace.")
    private Path source;

    @Override
    void run(Terminal terminal) throws AlreadyTraced, NoAgent {
        try (Interruption interruption = new Interruption()) {
            LiveView watch = new LiveView(part.selection(), terminal, interruption);
            if (source.toString().matches("\\d{1,18}") && !Files.isRegularFile(source)) {
                watchJvm(TargetJvm.of(Long.parseLong(source.toString())), watch, interruption, terminal);
            } else if (recording.out().isPresent()
                    || !recording.agent().options().isEmpty()) {
                throw new InputException("-o and --agent go with a PID, not with a trace");
            } else {
                Trace trace = Trace.open(source);
                watch.follow(trace, withinDuration(() -> mayGrow(trace)));
            }
        }
    }

    private void watchJvm(TargetJvm target, LiveView watch, Interruption interruption, Terminal terminal)
            throws AlreadyTraced, NoAgent {
        Duration length = recording.duration(duration, LONGEST_ATTACH);
        interruption.beforeGivingUp(() -> terminal.tell(AttachCommand.mayStillBeOn(target, length)));
        Attachment attachment;
        try {
            attachment = Attachment.start(
                    target, recording.agent(), length, recording.out().orElse(null), terminal::tell);
        } catch (AlreadyTraced e) {
            interruption.beforeGivingUp(() -> {});
            Trace running = e.trace().orElseThrow(() -> e);
            terminal.tell("process " + target.pid() + " is already being traced; following " + running.path());
            watch.follow(running, withinDuration(target::isAlive));
            return;
        }
        try {
            watch.follow(attachment.trace(), target::isAlive);
        } finally {
            attachment.stop(terminal::tell);
            attachment.collect().ifPresent(trace -> terminal.tell("the trace is in " + trace));
        }
    }

    private BooleanSupplier withinDuration(BooleanSupplier goOn) {
        long start = System.nanoTime();
        return () -> (duration == null || System.nanoTime() - start < duration.toNanos()) && goOn.getAsBoolean();
    }

    /** The writer may be on another machine, so a trace is given up only when it is both stale and nobody's here. */
    private static boolean mayGrow(Trace trace) {
        boolean writerLives = ProcessHandle.of(trace.header().pid())
                .flatMap(process -> process.info().startInstant())
                .filter(start -> start.isBefore(trace.header().started().plusSeconds(2)))
                .isPresent();
        long staleBefore = Instant.now().minus(ABANDONED_AFTER).toEpochMilli();
        return writerLives
                || Trace.open(trace.path()).files().stream()
                        .anyMatch(file -> file.toFile().lastModified() > staleBefore);
    }
}
