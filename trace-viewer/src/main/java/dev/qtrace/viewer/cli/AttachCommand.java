package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.analysis.Conclusion;
import dev.qtrace.viewer.cli.analysis.GrowingDiagnosis;
import dev.qtrace.viewer.cli.console.Interruption;
import dev.qtrace.viewer.cli.dumps.DumpReport;
import dev.qtrace.viewer.cli.dumps.ThreadDumps;
import dev.qtrace.viewer.cli.jvm.Attachment;
import dev.qtrace.viewer.cli.jvm.Attachment.AlreadyTraced;
import dev.qtrace.viewer.cli.jvm.NoAgent;
import dev.qtrace.viewer.cli.jvm.RunningJvms;
import dev.qtrace.viewer.cli.jvm.TargetJvm;
import dev.qtrace.viewer.cli.options.RecordingOptions;
import dev.qtrace.viewer.cli.options.TimeConverter;
import dev.qtrace.viewer.render.terminal.Progress;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.render.terminal.Table;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "attach",
        description = "Trace a running JVM until the answer is clear, then report. Without PID, list JVMs.",
        footer =
                "%nCtrl-C ends the trace early, and the report still follows. A JVM that cannot take the agent, such as one"
                        + " with a full heap, gets three thread dumps instead.")
final class AttachCommand implements Callable<Integer> {
    private static final Duration LONGEST_UNASKED = Duration.ofSeconds(30);

    /** How long a busy JVM gets to finish its trace before the report goes ahead without the trace's end. */
    private static final Duration GRACE = Duration.ofSeconds(30);

    @ParentCommand
    private Main main;

    @Option(
            names = "--duration",
            paramLabel = "TIME",
            description = "Trace for exactly this long. Unless given: until the answer is clear, 30s at most.")
    private @Nullable Duration duration;

    @Mixin
    private RecordingOptions recording;

    @Parameters(arity = "0..1", paramLabel = "PID", description = "The JVM's process id.")
    private @Nullable String pid;

    @Override
    public Integer call() {
        Terminal terminal = main.terminal();
        if (pid == null) {
            list(terminal);
            return ExitStatus.OK;
        }
        long id = parsePid(pid);
        boolean untilClear =
                duration == null && recording.agent().value("duration").isEmpty();
        Duration length = recording.duration(duration, LONGEST_UNASKED);
        TargetJvm target = TargetJvm.of(id);
        try (Interruption interruption = new Interruption()) {
            interruption.beforeGivingUp(() -> terminal.tell(mayStillBeOn(target, length)));
            Attachment attachment =
                    Attachment.start(target, recording.agent(), length, out(target, ".jsonl"), terminal::tell);
            interruption.beforeGivingUp(() -> terminal.tell(mayStillBeOn(target, length) + "; the trace is in "
                    + attachment.trace().path()));
            terminal.tell("tracing process " + pid + " for " + TimeConverter.format(length)
                    + (untilClear ? " at most, until the answer is clear" : "") + "; Ctrl-C ends it early");
            boolean off =
                    awaitEnd(attachment, target, length, untilClear, interruption) || attachment.stop(terminal::tell);
            Path trace = attachment.collect().orElseThrow();
            String state = off ? "the agent is off" : mayStillBeOn(target, length);
            interruption.beforeGivingUp(() -> terminal.tell(state + "; the trace is in " + trace));
            interruption.request();
            Conclusion.print(List.of(Trace.open(trace)), terminal);
        } catch (AlreadyTraced e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        } catch (NoAgent e) {
            terminal.tell("taking only thread dumps, since " + e.getMessage());
            DumpReport.print(ThreadDumps.take(target, out(target, ".txt")), terminal);
        }
        return ExitStatus.OK;
    }

    static String mayStillBeOn(TargetJvm target, Duration length) {
        return "the agent may still be on in process " + target.pid() + ", and stops by itself "
                + TimeConverter.format(length) + " after it started";
    }

    static long parsePid(String text) {
        if (!text.matches("\\d{1,18}")) {
            throw new InputException("'" + text + "' is not a pid; qtrace attach without one lists the JVMs");
        }
        return Long.parseLong(text);
    }

    /** {@code -o}, or an unused name: the last attach may be the only one that caught the stall. */
    private Path out(TargetJvm target, String extension) {
        return recording
                .out()
                .orElseGet(() -> IntStream.iterate(1, count -> count + 1)
                        .mapToObj(count -> "qtrace-" + target.pid() + (count == 1 ? "" : "-" + count))
                        .filter(stem ->
                                !Files.exists(Path.of(stem + extension)) && !Files.exists(Path.of(stem + ".html")))
                        .map(stem -> Path.of(stem + extension))
                        .findFirst()
                        .orElseThrow());
    }

    /** Returns whether there is nothing left to stop. */
    private boolean awaitEnd(
            Attachment attachment, TargetJvm target, Duration length, boolean untilClear, Interruption interruption) {
        long start = System.nanoTime();
        GrowingDiagnosis diagnosis = new GrowingDiagnosis();
        try (Progress progress = main.terminal().progress("tracing")) {
            return attachment
                    .trace()
                    .follow(untilClear ? diagnosis : record -> {}, () -> {
                        if (untilClear && diagnosis.isSettled()) {
                            return false;
                        }
                        Duration elapsed = Duration.ofNanos(System.nanoTime() - start);
                        progress.label(
                                elapsed.compareTo(length) < 0
                                        ? elapsed.toSeconds() + "s of " + TimeConverter.format(length)
                                                + (untilClear ? ": " + diagnosis.status() : "")
                                        : "ending the trace");
                        progress.accept((double) elapsed.toNanos() / length.toNanos());
                        return interruption.pause() && target.isAlive() && elapsed.compareTo(length.plus(GRACE)) < 0;
                    })
                    .complete();
        }
    }

    private static void list(Terminal terminal) {
        List<RunningJvms.Entry> jvms = RunningJvms.list();
        if (jvms.isEmpty()) {
            terminal.tell("no JVM is running that this user can see");
            return;
        }
        Table table = new Table(column -> true, List.of("PID", "USER", "MAIN"));
        jvms.forEach(jvm -> table.add(List.of(Long.toString(jvm.pid()), jvm.user(), jvm.main())));
        new Sheet(terminal).table(table);
    }
}
