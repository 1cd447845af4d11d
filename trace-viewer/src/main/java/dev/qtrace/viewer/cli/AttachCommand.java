package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.analysis.Conclusion;
import dev.qtrace.viewer.cli.console.Interruption;
import dev.qtrace.viewer.cli.dumps.ThreadDumps;
import dev.qtrace.viewer.cli.jvm.AgentOptions;
import dev.qtrace.viewer.cli.jvm.Attachment.AlreadyTraced;
import dev.qtrace.viewer.cli.jvm.NoAgent;
import dev.qtrace.viewer.cli.jvm.RunningJvms;
import dev.qtrace.viewer.cli.jvm.TargetJvm;
import dev.qtrace.viewer.cli.options.RecordingOptions;
import dev.qtrace.viewer.cli.options.TimeConverter;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.render.terminal.Table;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "attach",
        description = "Look at a running JVM, trace it until the answer is clear, and report. Without PID, list JVMs.",
        footer =
                "%nCtrl-C ends the trace early, and the report still follows. A JVM that cannot take the agent, such as one"
                        + " with a full heap, gets three thread dumps instead.")
final class AttachCommand extends Subcommand {
    private static final Duration LONGEST_UNASKED = Duration.ofSeconds(30);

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
    void run(Terminal terminal) throws AlreadyTraced {
        if (pid == null) {
            list(terminal);
            return;
        }
        long id = parsePid(pid);
        boolean untilClear =
                duration == null && recording.agent().value("duration").isEmpty();
        Duration length = recording.duration(duration, LONGEST_UNASKED);
        TargetJvm target = TargetJvm.of(id);
        try (Interruption interruption = new Interruption()) {
            AgentOptions options = recording.agent();
            // An agent of another version may not know the option, and steps need probes from the start.
            boolean looksFirst = options.value("probes").isEmpty()
                    && !options.value("detail").equals(Optional.of("full"))
                    && !target.hasOtherAgent();
            AgentRuns runs = new AgentRuns(target, out(target, ".jsonl"), terminal, interruption);
            Optional<Path> answer = looksFirst && untilClear ? runs.look(options) : Optional.empty();
            String announcement = "tracing process " + pid + " for " + TimeConverter.format(length)
                    + (untilClear ? " at most, until the answer is clear" : "");
            Path trace = answer.isPresent()
                    ? answer.get()
                    : runs.trace(
                            looksFirst ? options.with("probes", "later") : options, length, untilClear, announcement);
            interruption.request();
            Conclusion.print(List.of(Trace.open(trace)), terminal);
        } catch (NoAgent e) {
            terminal.tell("taking only thread dumps, since " + e.getMessage());
            ThreadDumps.take(target, out(target, ".txt")).report(terminal);
        }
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

    private static void list(Terminal terminal) {
        List<RunningJvms.Entry> jvms = RunningJvms.list();
        if (jvms.isEmpty()) {
            terminal.tell("no JVM is running that this user can see");
            return;
        }
        Table table = new Table(column -> true, List.of("PID", "USER", "MAIN"));
        jvms.forEach(jvm -> table.add(List.of(Long.toString(jvm.pid()), jvm.user(), jvm.main())));
        new Sheet(terminal, false).table(table);
    }
}
