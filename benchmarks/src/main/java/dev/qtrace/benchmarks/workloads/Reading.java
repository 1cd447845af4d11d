package dev.qtrace.benchmarks.workloads;

import java.time.Instant;
import java.util.Optional;

/**
 * What a workload did for one {@link Order}. It travels to the driver as a line of standard output.
 *
 * @param ready when the workload had been set up
 * @param from when the measurement began
 * @param load the measurement
 * @param rest from the end of the last order to the start of this one
 * @param heapBytes in use after a full collection at a window's end; 0 for a turn
 * @param metaspaceBytes in use at the end
 */
public record Reading(Instant ready, Instant from, Usage load, Usage rest, long heapBytes, long metaspaceBytes) {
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
                Usage.parse(words[2]),
                Usage.parse(words[3]),
                Long.parseLong(words[4]),
                Long.parseLong(words[5])));
    }

    public Instant to() {
        return from.plusNanos(load.nanos());
    }

    public double operationsPerSecond() {
        return load.operationsPerSecond();
    }

    String line() {
        return PREFIX + ready + " " + from + " " + load.word() + " " + rest.word() + " " + heapBytes + " "
                + metaspaceBytes;
    }
}
