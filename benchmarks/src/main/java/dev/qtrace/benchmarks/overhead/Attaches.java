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
import org.apache.commons.math3.stat.descriptive.rank.Median;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Attaches again and again to a loaded Tomcat, which before and after takes turns with an untouched twin. */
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

    @Mixin
    private Launcher launcher = new Launcher();

    @Option(names = "--help", usageHelp = true, description = "Shows this help.")
    boolean help;

    public static void main(String[] arguments) {
        System.exit(Commands.execute(new Attaches(), arguments));
    }

    @Override
    public Integer call() throws Exception {
        try (Scratch scratch = new Scratch(null);
                WorkloadJvm attached = server(scratch.resolve("attached"));
                WorkloadJvm twin = server(scratch.resolve("twin"))) {
            compare("before", attached, twin);
            attached.run(Order.WINDOW, 0); // Leaves the load on.
            List<JsonNode> surveys = new ArrayList<>();
            for (int time = 1; time <= times; time++) {
                surveys.add(attach(attached, scratch.resolve(time + ".jsonl")));
            }
            compare("after " + times, attached, twin);
            print("first survey", surveys.subList(0, 1));
            print("median survey", surveys);
            // A client that gets no answer ends its JVM, and finish() refuses that.
            attached.finish();
            twin.finish();
            if (!attached.errors().equals(twin.errors())) {
                throw attached.failure("the attached server's stderr differs from its twin's");
            }
            System.out.println("every request was answered");
            return 0;
        }
    }

    /** Traces until the survey is written, and returns its record. */
    private JsonNode attach(WorkloadJvm server, Path trace) throws Exception {
        VirtualMachine target =
                VirtualMachine.attach(Long.toString(server.process().pid()));
        try {
            target.loadAgent(launcher.agent().toString(), "quiet=true,out=" + trace);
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

    /** The first turns let the compiler redo what an attach undid. */
    private static void compare(String when, WorkloadJvm attached, WorkloadJvm twin) throws IOException {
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
        System.out.printf(
                Locale.ROOT,
                "%-10s speed %.3f of its twin's; live heap %.1f MB, its twin's %.1f MB%n",
                when,
                ours.operationsPerSecond() / theirs.operationsPerSecond(),
                liveMegabytes(attached),
                liveMegabytes(twin));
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
