package dev.qtrace.benchmarks.overhead;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.tools.attach.VirtualMachine;
import dev.qtrace.benchmarks.workloads.Order;
import dev.qtrace.benchmarks.workloads.Reading;
import dev.qtrace.benchmarks.workloads.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Attaches again and again to a loaded Tomcat, while its twin runs beside it untouched. */
@Command(
        name = "Attaches",
        sortOptions = false,
        description = "Compares a server before and after many attaches with one that had none.")
public final class Attaches implements Callable<Integer> {
    private static final int WINDOWS = 9;
    private static final long WARM_UP_MILLIS = 30_000;
    private static final long WINDOW_MILLIS = 2_000;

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
                Server attached = new Server(scratch.resolve("attached"));
                Server twin = new Server(scratch.resolve("twin"))) {
            compare("before", attached, twin, 0);
            List<JsonNode> surveys = new ArrayList<>();
            for (int time = 1; time <= times; time++) {
                surveys.add(attach(attached, scratch.resolve(time + ".jsonl")));
                if (time == 1) {
                    compare("after 1", attached, twin, 2);
                }
            }
            compare("after " + times, attached, twin, 2 * WINDOWS);
            print("first survey", surveys.subList(0, 1));
            print("median survey", surveys);
            String errors = attached.jvm.errors();
            boolean unharmed = attached.jvm.process().isAlive() && errors.equals(twin.jvm.errors());
            System.out.println(unharmed ? "every request was answered" : "the server said:\n" + errors);
            return unharmed ? 0 : 1;
        }
    }

    /** Traces until the survey is written, and returns its record. */
    private JsonNode attach(Server server, Path trace) throws Exception {
        VirtualMachine target =
                VirtualMachine.attach(Long.toString(server.jvm.process().pid()));
        try {
            target.loadAgent(launcher.agent().toString(), "quiet=true,out=" + trace);
            while (server.jvm.process().isAlive()) {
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

    /** {@code skipped} windows let the compiler redo what the attach undid. */
    private static void compare(String when, Server attached, Server twin, int skipped)
            throws IOException, InterruptedException {
        int first = attached.readings.size() + skipped;
        int firstOfTwin = twin.readings.size() + skipped;
        List<Reading> ours = attached.await(first);
        List<Reading> theirs = twin.await(firstOfTwin);
        System.out.printf(
                Locale.ROOT,
                "%-10s speed %.2f of its twin's; live heap %.1f MB, its twin's %.1f MB%n",
                when,
                median(ours, Reading::operationsPerSecond) / median(theirs, Reading::operationsPerSecond),
                median(ours, Reading::heapBytes) / 1e6,
                median(theirs, Reading::heapBytes) / 1e6);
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

    private final class Server implements AutoCloseable {
        final WorkloadJvm jvm;
        final List<Reading> readings = new CopyOnWriteArrayList<>();
        volatile @Nullable IOException failure;

        Server(Path directory) throws IOException {
            jvm = new WorkloadJvm(launcher, Workload.TOMCAT, Tool.UNTRACED, directory);
            Thread reader = new Thread(this::read);
            reader.setDaemon(true);
            reader.start();
        }

        private void read() {
            try {
                jvm.run(Order.WINDOW, WARM_UP_MILLIS);
                while (true) {
                    readings.add(jvm.run(Order.WINDOW, WINDOW_MILLIS));
                }
            } catch (IOException ended) {
                failure = ended;
            }
        }

        List<Reading> await(int first) throws IOException, InterruptedException {
            while (readings.size() < first + WINDOWS) {
                if (failure != null) {
                    throw failure;
                }
                Thread.sleep(200);
            }
            return List.copyOf(readings).subList(first, first + WINDOWS);
        }

        @Override
        public void close() {
            jvm.close();
        }
    }
}
