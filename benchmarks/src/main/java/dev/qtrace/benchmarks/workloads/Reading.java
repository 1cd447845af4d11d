package dev.qtrace.benchmarks.workloads;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * What a workload did in one window of time. It travels to the driver as a line of standard output.
 *
 * @param ready when the workload had been set up
 * @param allocatedBytes by the workload's own threads
 * @param heapBytes in use after a full collection at the window's end
 */
public record Reading(Instant ready, Instant from, Instant to, long operations, long allocatedBytes, long heapBytes) {
    private static final String PREFIX = "reading ";

    /** Empty for any other line: tools write to standard output too. */
    public static Optional<Reading> parse(String line) {
        if (!line.startsWith(PREFIX)) {
            return Optional.empty();
        }
        String[] words = line.substring(PREFIX.length()).split(" ", -1);
        return Optional.of(new Reading(
                Instant.parse(words[0]),
                Instant.parse(words[1]),
                Instant.parse(words[2]),
                Long.parseLong(words[3]),
                Long.parseLong(words[4]),
                Long.parseLong(words[5])));
    }

    public double operationsPerSecond() {
        return operations * 1e9 / Duration.between(from, to).toNanos();
    }

    String line() {
        return PREFIX + ready + " " + from + " " + to + " " + operations + " " + allocatedBytes + " " + heapBytes;
    }
}
