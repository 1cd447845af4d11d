package dev.qtrace.benchmarks.overhead;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * What a trace says of its own cost, between the last tick before a window and the last tick in it. Both figures are
 * NaN when the window holds no tick.
 *
 * @param cores the CPU time of the agent's threads, as a share of one core
 */
record TraceCost(double bytesPerSecond, double cores) {
    static final TraceCost UNKNOWN = new TraceCost(Double.NaN, Double.NaN);

    private static final ObjectMapper JSON = new ObjectMapper();

    private record Tick(Instant at, long nanos, long bytesSinceLast, long cpuNanos) {}

    static TraceCost of(Path directory, Instant from, Instant to) throws IOException {
        long firstNanos = 0;
        long lastNanos = 0;
        long bytes = 0;
        long cpuNanos = 0;
        for (Tick tick : ticks(directory)) {
            if (!tick.at().isAfter(from)) {
                firstNanos = tick.nanos();
            } else if (!tick.at().isAfter(to)) {
                lastNanos = tick.nanos();
                bytes += tick.bytesSinceLast();
                cpuNanos += tick.cpuNanos();
            }
        }
        double nanos = lastNanos > firstNanos ? (double) (lastNanos - firstNanos) : Double.NaN;
        return new TraceCost(bytes * 1e9 / nanos, cpuNanos / nanos);
    }

    /** Fails if the agent stopped early: it then costs nothing, which is no result. */
    private static List<Tick> ticks(Path directory) throws IOException {
        List<Tick> ticks = new ArrayList<>();
        Instant started = Instant.EPOCH;
        String ending = "exit";
        long bytes = 0;
        for (Path segment : segments(directory)) {
            // One character for each byte.
            try (BufferedReader lines = Files.newBufferedReader(segment, ISO_8859_1)) {
                for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                    bytes += line.length() + 1;
                    // The exit does not wait long for the recorder, and so can cut the last line off.
                    JsonNode record = line.endsWith("}") ? JSON.readTree(line) : JSON.missingNode();
                    switch (record.path("type").asText()) {
                        case "header" ->
                            started = Instant.parse(record.path("startedAt").asText());
                        case "end" -> ending = record.path("reason").asText();
                        case "tick" -> {
                            long nanos = record.path("time").asLong();
                            ticks.add(new Tick(
                                    started.plusNanos(nanos),
                                    nanos,
                                    bytes,
                                    record.path("cpuNanos").asLong()));
                            bytes = 0;
                        }
                        default -> {}
                    }
                }
            }
        }
        if (!ending.equals("exit")) {
            throw new IOException("the agent stopped before the exit (" + ending + ")");
        }
        return ticks;
    }

    /** x.jsonl, x.1.jsonl, ..., x.10.jsonl: by length, then by name. */
    private static List<Path> segments(Path directory) throws IOException {
        return Scratch.files(directory).stream()
                .sorted(Comparator.comparingInt((Path path) -> path.toString().length())
                        .thenComparing(Comparator.naturalOrder()))
                .toList();
    }
}
