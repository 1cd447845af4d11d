package dev.qtrace.benchmarks.overhead;

import dev.qtrace.benchmarks.workloads.Reading;
import dev.qtrace.benchmarks.workloads.Workload;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** The figures of one JVM: one workload under one tool. A figure that is not known is NaN. */
record Run(Reading reading, double startUpMillis, long bytesWritten, double bytesPerSecond, double agentCores) {
    static Run measure(Launcher launcher, Workload workload, Tool tool, Timing timing, Path directory)
            throws IOException, InterruptedException {
        Process process = launcher.start(workload, tool, timing, 1, directory);
        Instant launched = Instant.now();
        List<Reading> readings;
        try (BufferedReader output = process.inputReader(StandardCharsets.UTF_8)) {
            readings =
                    output.lines().flatMap(line -> Reading.parse(line).stream()).toList();
        }
        int status = process.waitFor();
        String errors = Files.readString(Launcher.errors(directory)).strip();
        try {
            if (errors.contains("qtrace: ")) {
                throw new IOException("the agent had a fault");
            }
            if (status != 0 || readings.isEmpty()) {
                throw new IOException("the JVM ended with status " + status);
            }
            return of(readings.get(0), launched, tool, Launcher.output(directory));
        } catch (IOException failure) {
            throw new IOException(workload + " under " + tool + ": " + failure.getMessage() + "\n" + errors, failure);
        }
    }

    private static Run of(Reading reading, Instant launched, Tool tool, Path output) throws IOException {
        double startUpMillis = Duration.between(launched, reading.ready()).toNanos() / 1e6;
        long bytes = Scratch.bytesIn(output);
        if (tool != Tool.UNTRACED && bytes == 0) {
            throw new IOException("the tool wrote nothing");
        }
        if (tool == Tool.QTRACE) {
            TraceCost cost = TraceCost.of(output, reading.from(), reading.to());
            return new Run(reading, startUpMillis, bytes, cost.bytesPerSecond(), cost.cores());
        }
        double seconds = Duration.between(reading.ready(), reading.to()).toNanos() / 1e9;
        return new Run(
                reading, startUpMillis, bytes, bytes == 0 || seconds < 1 ? Double.NaN : bytes / seconds, Double.NaN);
    }

    double operationsPerSecond() {
        return reading.operations() == 0 ? Double.NaN : reading.operationsPerSecond();
    }

    double nanosPerOperation() {
        return 1e9 / operationsPerSecond();
    }

    double allocatedPerOperation() {
        return reading.operations() == 0 ? Double.NaN : (double) reading.allocatedBytes() / reading.operations();
    }

    double heapBytes() {
        return (double) reading.heapBytes();
    }
}
