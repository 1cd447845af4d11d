package dev.qtrace.benchmarks.overhead;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.tools.attach.VirtualMachine;
import dev.qtrace.benchmarks.workloads.Order;
import dev.qtrace.benchmarks.workloads.Usage;
import dev.qtrace.benchmarks.workloads.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Attaches again and again to a loaded Tomcat, which before and after takes turns with an untouched twin. Then it attaches to a hung one. */
@Command(
        name = "Attaches",
        sortOptions = false,
        description = "Compares a server before and after many attaches with one that had none.")
public final class Attaches implements Callable<Integer> {
    private static final int TURN_MILLIS = 40;
    private static final int WARM_UP_TURNS = 200;
    private static final int TURNS = 200;

    @Option(names = "--times", paramLabel = "N", description = "Default: 20.")
    private int times = 20;

    @Option(names = "--runs", paramLabel = "N", description = "Each has new servers. Default: 5.")
    private int runs = 5;

    @Option(names = "--viewer", paramLabel = "JAR", description = "Default: ${DEFAULT-VALUE}.")
    private Path viewer = Path.of("trace-viewer", "target", "qtrace.jar");

    @Mixin
    private Launcher launcher = new Launcher();

    @Option(names = "--help", usageHelp = true, description = "Shows this help.")
    boolean help;

    public static void main(String[] arguments) {
        System.exit(Commands.execute(new Attaches(), arguments));
    }

    @Override
    public Integer call() throws Exception {
        if (times < 2 || runs < 1) {
            throw new IOException("--times must be 2 or more, and --runs 1 or more");
        }
        List<Figures> all = new ArrayList<>();
        while (all.size() < runs) {
            all.add(runOnce());
        }
        System.out.println(
                "speed beside the twin, before: " + mean(all, Figures::before).format("%.3f"));
        System.out.println(
                "speed beside the twin, after:  " + mean(all, Figures::after).format("%.3f"));
        System.out.println("after over before:             "
                + mean(all, run -> run.after() / run.before()).format("%.3f"));
        System.out.println("KB of metaspace for each attach after the first: "
                + mean(all, Figures::metaspace).format("%.1f"));
        try (Scratch scratch = new Scratch(null)) {
            HungAttach hung = HungAttach.run(launcher, viewer, scratch.resolve("hung"));
            System.out.printf(
                    Locale.ROOT,
                    "hung server: %d classes retransformed, and after %.1f s: %s%n",
                    hung.retransformed(),
                    hung.seconds(),
                    hung.verdict());
        }
        return 0;
    }

    /** One run's speeds beside the twin's, and the KB of metaspace that an attach after the first added on average. */
    private record Figures(double before, double after, double metaspace) {}

    private static Interval mean(List<Figures> runs, ToDoubleFunction<Figures> figure) {
        return Interval.ofMean(runs.stream().mapToDouble(figure));
    }

    private Figures runOnce() throws Exception {
        try (Scratch scratch = new Scratch(null);
                WorkloadJvm attached = server(scratch.resolve("attached"));
                WorkloadJvm twin = server(scratch.resolve("twin"))) {
            double before = compare("before", attached, twin);
            List<JsonNode> surveys = new ArrayList<>();
            // A window leaves the load on.
            List<Long> metaspace =
                    new ArrayList<>(List.of(attached.run(Order.WINDOW, 0).metaspaceBytes()));
            for (int time = 1; time <= times; time++) {
                surveys.add(attach(attached, scratch.resolve(time + ".jsonl")));
                metaspace.add(attached.run(Order.WINDOW, 0).metaspaceBytes());
            }
            double after = compare("after " + times, attached, twin);
            System.out.println("KB of metaspace added by each attach: "
                    + IntStream.range(0, times)
                            .mapToObj(time -> (metaspace.get(time + 1) - metaspace.get(time)) / 1024)
                            .toList());
            print("first survey", surveys.subList(0, 1));
            print("median survey", surveys);
            // A client that gets no answer ends its JVM, and finish() refuses that.
            attached.finish();
            twin.finish();
            if (!attached.errors().equals(twin.errors())) {
                throw attached.failure("the attached server's stderr differs from its twin's");
            }
            System.out.println("every request was answered");
            return new Figures(before, after, (metaspace.get(times) - metaspace.get(1)) / 1024.0 / (times - 1));
        }
    }

    /** Traces until the survey is written, and returns its record. */
    private JsonNode attach(WorkloadJvm server, Path trace) throws Exception {
        VirtualMachine target =
                VirtualMachine.attach(Long.toString(server.process().pid()));
        try {
            target.loadAgent(launcher.agent().toString(), "quiet=true,probes=later,out=" + trace);
            while (server.process().isAlive()) {
                for (String line : Files.readAllLines(trace)) {
                    if (line.startsWith("{\"type\":\"survey\"") && line.endsWith("}")) {
                        target.loadAgent(launcher.agent().toString(), "stop=true");
                        return new ObjectMapper().readTree(line);
                    }
                }
                Thread.sleep(100);
            }
            throw new IOException("the server ended during a survey");
        } finally {
            target.detach();
        }
    }

    private WorkloadJvm server(Path directory) throws IOException {
        return new WorkloadJvm(launcher, Workload.TOMCAT, Tool.UNTRACED, directory);
    }

    /** Returns its speed over the twin's. The first turns let the compiler redo what an attach undid. */
    private static double compare(String when, WorkloadJvm attached, WorkloadJvm twin) throws IOException {
        Usage ours = Usage.NONE;
        Usage theirs = Usage.NONE;
        for (int turn = -WARM_UP_TURNS; turn < TURNS; turn++) {
            Usage ourTurn = attached.run(Order.TURN, TURN_MILLIS).load();
            Usage theirTurn = twin.run(Order.TURN, TURN_MILLIS).load();
            if (turn >= 0) {
                ours = ours.plus(ourTurn);
                theirs = theirs.plus(theirTurn);
            }
        }
        double speed = ours.operationsPerSecond() / theirs.operationsPerSecond();
        System.out.printf(
                Locale.ROOT,
                "%-10s speed %.3f of its twin's; live heap %.1f MB, its twin's %.1f MB%n",
                when,
                speed,
                liveMegabytes(attached),
                liveMegabytes(twin));
        return speed;
    }

    private static double liveMegabytes(WorkloadJvm server) throws IOException {
        long bytes = server.run(Order.WINDOW, 0).heapBytes();
        server.run(Order.TURN, 0);
        return bytes / 1e6;
    }

    private static void print(String which, List<JsonNode> surveys) {
        System.out.printf(
                Locale.ROOT,
                "%s: %,.0f objects, %.0f ms of CPU, in the trace %.2f s after its start%n",
                which,
                median(surveys, survey -> survey.get("objects").asDouble()),
                median(surveys, survey -> survey.get("cpuNanos").asDouble() / 1e6),
                median(surveys, survey -> survey.get("time").asDouble() / 1e9));
    }

    private static <T> double median(List<T> items, ToDoubleFunction<T> figure) {
        return new Median().evaluate(items.stream().mapToDouble(figure).toArray());
    }
}
