package dev.qtrace.benchmarks.reading;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * Times {@code qtrace report} as a whole process in a 512 MB heap, on a small recorded trace and on generated traces of
 * growing size. A run counts only if it finds the slow consumer in the trace.
 *
 * <p>Arguments: sizes in megabytes; by default 250, 500, 1000 and 2000. Run it from the project's root.
 */
public final class ReportSpeed {
    private static final Path VIEWER = Path.of("trace-viewer", "target", "qtrace.jar");
    private static final Path SMALL = Path.of("corpus", "traces", "samples", "start", "slow-consumer.jsonl.gz");
    private static final int SMALL_RUNS = 15;
    private static final int RUNS = 3;

    private ReportSpeed() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        List<String> sizes = arguments.length > 0 ? List.of(arguments) : List.of("250", "500", "1000", "2000");
        if (!Files.exists(VIEWER) || !sizes.stream().allMatch(size -> size.matches("[1-9]\\d{1,6}"))) {
            System.err.println(
                    "usage, in the project's root after a build: ReportSpeed [MEGABYTES...], each 10 or more");
            System.exit(2);
        }
        System.out.println("| trace | runs | seconds, median (range) | MB/s |\n|---|---|---|---|");
        System.out.println(
                "| recorded, 160 KB | " + cells(timeReports(SMALL, "stalls.Store.save", SMALL_RUNS)) + " | |");
        Path trace = Files.createTempFile("qtrace-report-speed", ".jsonl");
        trace.toFile().deleteOnExit();
        for (String size : sizes) {
            TraceGenerator.write(trace, Long.parseLong(size) * 1_000_000);
            double[] seconds = timeReports(trace, "com.acme.Store.save", RUNS);
            long speed = Math.round(Files.size(trace) / 1e6 / seconds[RUNS / 2]);
            System.out.println("| " + size + " MB | " + cells(seconds) + " | " + speed + " |");
        }
    }

    private static String cells(double[] sorted) {
        int runs = sorted.length;
        return String.format(
                Locale.ROOT, "%d | %.2f (%.2f to %.2f)", runs, sorted[runs / 2], sorted[0], sorted[runs - 1]);
    }

    /** Returns the seconds of each run, shortest first. */
    private static double[] timeReports(Path trace, String culprit, int runs) throws IOException, InterruptedException {
        double[] seconds = new double[runs];
        for (int run = 0; run < runs; run++) {
            seconds[run] = timeReport(trace, culprit);
        }
        Arrays.sort(seconds);
        return seconds;
    }

    private static double timeReport(Path trace, String culprit) throws IOException, InterruptedException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        long start = System.nanoTime();
        Process process = new ProcessBuilder(
                        java,
                        "-Xmx512m",
                        "-XX:+UseSerialGC",
                        "-jar",
                        VIEWER.toString(),
                        "report",
                        "--json",
                        trace.toString())
                .redirectError(Redirect.INHERIT)
                .start();
        String report = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.waitFor() != 0 || !report.contains("\"slow-consumer\"") || !report.contains(culprit)) {
            throw new IllegalStateException("The report failed or missed the stall: " + report);
        }
        return (System.nanoTime() - start) / 1e9;
    }
}
