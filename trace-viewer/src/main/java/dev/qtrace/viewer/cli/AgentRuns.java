package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.analysis.Analysis;
import dev.qtrace.viewer.cli.analysis.GrowingDiagnosis;
import dev.qtrace.viewer.cli.console.Interruption;
import dev.qtrace.viewer.cli.jvm.AgentOptions;
import dev.qtrace.viewer.cli.jvm.Attachment;
import dev.qtrace.viewer.cli.jvm.Attachment.AlreadyTraced;
import dev.qtrace.viewer.cli.jvm.NoAgent;
import dev.qtrace.viewer.cli.jvm.TargetJvm;
import dev.qtrace.viewer.cli.options.TimeConverter;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.render.terminal.Progress;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.End;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/** The runs of the agent that one {@code qtrace attach} makes. Each replaces the trace of the one before. */
record AgentRuns(TargetJvm target, Path out, Terminal terminal, Interruption interruption) {
    /** Long enough for a wait that stands still to count as a stall. */
    private static final Duration LOOK = Duration.ofMillis(2500);

    /** How long a busy JVM gets to finish its trace before the report goes ahead without the trace's end. */
    private static final Duration GRACE = Duration.ofSeconds(30);

    /** Records what stands still, with no class changed. Returns that trace if nothing more is to be done. */
    Optional<Path> look(AgentOptions options) throws AlreadyTraced, NoAgent {
        String announcement = "looking at process " + target.pid() + ", with no class changed";
        Path trace = trace(options.with("probes", "off"), LOOK, false, announcement);
        Trace look = Trace.open(trace);
        // It has another end if it was detached, or the agent failed.
        boolean over = interruption.requested()
                || !target.isAlive()
                || look.all(End.class).noneMatch(end -> end.reason().equals("duration"));
        return over || new Analysis(Selection.ALL, terminal).of(look).reaches(Severity.WARNING)
                ? Optional.of(trace)
                : Optional.empty();
    }

    /** Runs the agent once, and returns its trace. */
    Path trace(AgentOptions options, Duration length, boolean untilClear, String announcement)
            throws AlreadyTraced, NoAgent {

        interruption.beforeGivingUp(() -> terminal.tell(AttachCommand.mayStillBeOn(target, length)));
        Attachment attachment = Attachment.start(target, options, length, out, terminal::tell);
        interruption.beforeGivingUp(() -> terminal.tell(AttachCommand.mayStillBeOn(target, length)
                + "; the trace is in " + attachment.trace().path()));
        terminal.tell(announcement + "; Ctrl-C ends it early");
        awaitEnd(attachment, length, untilClear);
        String state =
                attachment.stop(terminal::tell) ? "the agent is off" : AttachCommand.mayStillBeOn(target, length);
        Path trace = attachment.collect().orElseThrow();
        interruption.beforeGivingUp(() -> terminal.tell(state + "; the trace is in " + trace));
        return trace;
    }

    private void awaitEnd(Attachment attachment, Duration length, boolean untilClear) {
        long start = System.nanoTime();
        GrowingDiagnosis diagnosis = new GrowingDiagnosis();
        try (Progress progress = terminal.progress("tracing")) {
            attachment.trace().follow(untilClear ? diagnosis : record -> {}, () -> {
                if (untilClear && diagnosis.isSettled()) {
                    return false;
                }
                Duration elapsed = Duration.ofNanos(System.nanoTime() - start);
                String status = untilClear ? ": " + diagnosis.status() : "";
                String running = elapsed.toSeconds() + "s of " + TimeConverter.format(length) + status;
                progress.label(elapsed.compareTo(length) < 0 ? running : "ending the trace");
                progress.accept((double) elapsed.toNanos() / length.toNanos());
                return interruption.pause() && target.isAlive() && elapsed.compareTo(length.plus(GRACE)) < 0;
            });
        }
    }
}
