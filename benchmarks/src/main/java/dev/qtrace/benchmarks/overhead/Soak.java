package dev.qtrace.benchmarks.overhead;

import dev.qtrace.benchmarks.workloads.Order;
import dev.qtrace.benchmarks.workloads.Reading;
import dev.qtrace.benchmarks.workloads.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Shows that memory and disk stay flat over a long trace, and that what remains of it can be read. */
@Command(
        name = "Soak",
        sortOptions = false,
        description = "Traces the churn workload, prints heap and disk as it goes, and reports on what remains.")
public final class Soak implements Callable<Integer> {
    private static final int WINDOWS = 20;
    private static final double MEBIBYTE = 1 << 20;
    /** Queues that have died since the last collection make the live heap wander by about this much. */
    private static final double HEAP_SLACK = 2 * MEBIBYTE;

    @Option(names = "--minutes", paramLabel = "M", description = "Default: 10.")
    private double minutes = 10;

    @Option(names = "--max-size", paramLabel = "MiB", description = "The agent's maxSize. Default: 8.")
    private int maxSize = 8;

    @Option(names = "--viewer", paramLabel = "JAR", description = "Default: ${DEFAULT-VALUE}.")
    private Path viewer = Path.of("trace-viewer", "target", "qtrace.jar");

    @Option(names = "--keep", paramLabel = "DIRECTORY", description = "Keeps the trace there.")
    private @Nullable Path keep;

    @Mixin
    private Launcher launcher = new Launcher();

    @Option(names = "--help", usageHelp = true, description = "Shows this help.")
    boolean help;

    private final List<Long> heaps = new ArrayList<>();
    private long mostDisk;

    public static void main(String[] arguments) {
        System.exit(Commands.execute(new Soak(), arguments));
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (!Files.isRegularFile(viewer)) {
            throw new IOException(viewer + " is missing: build it with mvn -DskipTests package, or give --viewer");
        }
        launcher.addAgentOption("maxSize=" + maxSize + "m");
        try (Scratch scratch = new Scratch(keep)) {
            Path directory = scratch.resolve("soak");
            watch(directory);
            Path trace = Launcher.output(directory).resolve("trace.jsonl");
            System.out.println();
            int reportStatus = new ProcessBuilder(
                            launcher.java(), "-jar", viewer.toString(), "report", trace.toString())
                    .inheritIO()
                    .start()
                    .waitFor();
            System.out.println();
            double growth = medianHeap(3 * WINDOWS / 4) - medianHeap(WINDOWS / 4);
            List<Boolean> checks = List.of(
                    check(
                            growth <= HEAP_SLACK,
                            "the heap is flat: " + mebibytes(growth) + " from the second quarter to the last"),
                    check(
                            mostDisk <= maxSize * MEBIBYTE,
                            "the disk is held at maxSize: at most " + mebibytes((double) mostDisk)),
                    check(!Files.exists(trace), "the trace outgrew maxSize, and its oldest segment was deleted"),
                    check(reportStatus == 0, "the report reads what remains"));
            return checks.contains(false) ? 1 : 0;
        }
    }

    private void watch(Path directory) throws IOException, InterruptedException {
        System.out.printf("%8s%12s%12s%12s%12s%10s%n", "TIME", "ITEMS/s", "LIVE HEAP", "RESIDENT", "DISK", "SEGMENTS");
        try (WorkloadJvm jvm = new WorkloadJvm(launcher, Workload.CHURN, Tool.QTRACE, directory)) {
            for (int window = 0; window < WINDOWS; window++) {
                record(jvm.run(Order.WINDOW, Math.round(minutes * 60_000 / WINDOWS)), jvm.process(), jvm.output());
            }
            jvm.finish();
            if (!jvm.errors().isEmpty()) {
                throw jvm.failure("the JVM wrote to standard error");
            }
        }
    }

    private void record(Reading reading, Process process, Path output) throws IOException {
        long disk = Scratch.bytesIn(output);
        mostDisk = Math.max(mostDisk, disk);
        heaps.add(reading.heapBytes());
        System.out.printf(
                Locale.ROOT,
                "%6d s%,12.0f%12s%12s%12s%10d%n",
                Duration.between(reading.ready(), reading.to()).toSeconds(),
                reading.operationsPerSecond(),
                mebibytes((double) reading.heapBytes()),
                resident(process),
                mebibytes((double) disk),
                Scratch.files(output).size());
    }

    private double medianHeap(int firstWindow) {
        return new Median()
                .evaluate(heaps.stream().mapToDouble(Long::doubleValue).toArray(), firstWindow, WINDOWS / 4);
    }

    /** Known on Linux, while the process lives. */
    private static String resident(Process process) {
        try {
            return Files.readAllLines(Path.of("/proc", Long.toString(process.pid()), "status")).stream()
                    .filter(line -> line.startsWith("VmRSS:"))
                    .map(line -> mebibytes(1024 * Double.parseDouble(line.replaceAll("\\D", ""))))
                    .findFirst()
                    .orElse("-");
        } catch (IOException unknown) {
            return "-";
        }
    }

    private static boolean check(boolean holds, String claim) {
        System.out.println((holds ? "yes  " : "NO   ") + claim);
        return holds;
    }

    private static String mebibytes(double bytes) {
        return String.format(Locale.ROOT, "%.1f MiB", bytes / MEBIBYTE);
    }
}
