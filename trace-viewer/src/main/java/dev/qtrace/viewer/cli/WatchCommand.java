package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.console.Interruption;
import dev.qtrace.viewer.cli.jvm.AgentOptions;
import dev.qtrace.viewer.cli.jvm.Attachment.AlreadyTraced;
import dev.qtrace.viewer.cli.jvm.NoAgent;
import dev.qtrace.viewer.cli.jvm.TargetJvm;
import dev.qtrace.viewer.cli.options.FindingOptions;
import dev.qtrace.viewer.cli.options.ListenConverter;
import dev.qtrace.viewer.cli.options.SizeConverter;
import dev.qtrace.viewer.cli.options.TimeConverter;
import dev.qtrace.viewer.cli.watch.Attachments;
import dev.qtrace.viewer.cli.watch.IncidentFolder;
import dev.qtrace.viewer.cli.watch.Settings;
import dev.qtrace.viewer.cli.watch.TraceScan;
import dev.qtrace.viewer.cli.watch.Watcher;
import dev.qtrace.viewer.render.metrics.MetricsServer;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.trace.InputException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "watch",
        description = "Serve Prometheus metrics for running JVMs, and save an incident when one stalls.",
        footer = "%nIt logs a line when a finding begins and when it ends. Ctrl-C or SIGTERM quits.")
final class WatchCommand extends Subcommand {

    private static final int PAUSES_BETWEEN_SCANS = 10;

    /** Longer than the time between two diagnoses. */
    private static final Duration SHORTEST_HOLD = Duration.ofSeconds(5);

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            converter = ListenConverter.class,
            defaultValue = "127.0.0.1:9464",
            description = "Where to serve /metrics; ${DEFAULT-VALUE} unless given.")
    private InetSocketAddress listen;

    @Option(
            names = "--incidents",
            paramLabel = "DIR",
            description = "Where to save incidents; qtrace-incidents unless given.")
    private @Nullable Path incidents;

    @Option(
            names = "--incidents-size",
            paramLabel = "SIZE",
            converter = SizeConverter.class,
            description = "Delete the oldest incidents beyond this; 512m unless given.")
    private long incidentsSize = 512L << 20;

    @Option(
            names = "--max-queues",
            paramLabel = "N",
            description = "Sum each JVM's queues beyond this many names as \"other\"; 100 unless given.")
    private int maxQueues = 100;

    @Option(
            names = "--hold",
            paramLabel = "TIME",
            description = "End an alert after this long without it; 1m unless given.")
    private Duration hold = Duration.ofMinutes(1);

    @Mixin
    private FindingOptions findings;

    @Option(names = "--agent", paramLabel = "OPTIONS", description = "Options for the agent, for a PID that has none.")
    private List<String> agentOptions = new ArrayList<>();

    @Option(
            names = "--once",
            description = "Log and save the stalls in what is written so far, serve nothing, and quit.")
    private boolean once;

    @Parameters(
            arity = "1..*",
            paramLabel = "PID|TRACE",
            description = "A JVM's process id, a trace, or a folder in which traces come and go.")
    private List<Path> sources;

    @Override
    void run(Terminal terminal) throws AlreadyTraced, NoAgent {
        List<TargetJvm> jvms = new ArrayList<>();
        List<TraceScan> scans = new ArrayList<>();
        for (Path source : sources) {
            if (!source.toString().matches("\\d{1,18}") || Files.isRegularFile(source)) {
                scans.add(new TraceScan(source, terminal::tell));
            } else if (once) {
                throw new InputException("--once goes with a trace or a folder, not with a PID");
            } else {
                jvms.add(TargetJvm.of(Long.parseLong(source.toString())));
            }
        }
        if (!once && ModuleLayer.boot().findModule("jdk.httpserver").isEmpty()) {
            throw new InputException(
                    "this Java runtime lacks the module jdk.httpserver, which serves /metrics; add it with jlink, or use a full runtime");
        }
        if (jvms.isEmpty() && !agentOptions.isEmpty()) {
            throw new InputException("--agent goes with a PID, not with a trace");
        }
        try (Interruption interruption = new Interruption();
                Attachments attachments = new Attachments(AgentOptions.parse(agentOptions), terminal::tell);
                Watcher watcher = new Watcher(settings(terminal));
                MetricsServer server = once ? null : new MetricsServer(listen, watcher::metrics)) {
            for (TargetJvm jvm : jvms) {
                watcher.follow(attachments.traceOf(jvm), jvm.pid());
            }
            if (server != null) {
                terminal.tell("serving " + server.url());
            }
            watch(watcher, scans, interruption, terminal);
        }
    }

    private void watch(Watcher watcher, List<TraceScan> scans, Interruption interruption, Terminal terminal) {
        boolean endless = !once && !scans.isEmpty();
        long pauses = 0;
        do {
            if (pauses == 0 || (endless && pauses % PAUSES_BETWEEN_SCANS == 0)) {
                scans.forEach(scan -> watcher.takeUp(scan, once));
            }
            pauses++;
            if (!watcher.sweep() && !endless) {
                if (!once) {
                    terminal.tell(
                            "the trace has ended; to outlast a restart, watch the folder that the agent writes to");
                }
                return;
            }
        } while (interruption.pause());
    }

    private Settings settings(Terminal terminal) {
        if (hold.compareTo(SHORTEST_HOLD) < 0) {
            throw new InputException("--hold must be " + TimeConverter.format(SHORTEST_HOLD) + " or more");
        }
        if (maxQueues < 1) {
            throw new InputException("--max-queues must be 1 or more");
        }
        IncidentFolder folder = new IncidentFolder(
                incidents == null ? Path.of("qtrace-incidents") : incidents, incidentsSize, findings.packages);
        if (incidents != null) {
            folder.requireWritable();
        }
        return new Settings(folder, maxQueues, hold, findings.ignores(), terminal);
    }
}
