package dev.qtrace.benchmarks.overhead;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qtrace.benchmarks.workloads.Order;
import dev.qtrace.benchmarks.workloads.Reading;
import dev.qtrace.benchmarks.workloads.Workload;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;

/** A JVM that runs one workload under one tool, when it is told to. */
final class WorkloadJvm implements AutoCloseable {
    private final String name;
    private final Path directory;
    private final Process process;
    private final Instant launched;
    private final PrintStream orders;
    private final BufferedReader answers;

    WorkloadJvm(Launcher launcher, Workload workload, Tool tool, Path directory) throws IOException {
        this.directory = directory;
        name = workload + " under " + tool;
        process = launcher.start(workload, tool, directory);
        launched = Instant.now();
        orders = new PrintStream(process.getOutputStream(), true, UTF_8);
        answers = process.inputReader(UTF_8);
    }

    Process process() {
        return process;
    }

    Instant launched() {
        return launched;
    }

    Path output() {
        return Launcher.output(directory);
    }

    String errors() throws IOException {
        return Files.readString(Launcher.errors(directory)).strip();
    }

    Reading run(Order order, long millis) throws IOException {
        orders.println(order.line(millis));
        for (String line = answers.readLine(); line != null; line = answers.readLine()) {
            Optional<Reading> reading = Reading.parse(line);
            if (reading.isPresent()) {
                return reading.get();
            }
        }
        throw failure("the JVM ended before it answered");
    }

    /** Lets the JVM exit, and its tool finish writing. */
    void finish() throws IOException, InterruptedException {
        orders.close();
        int status = process.waitFor();
        if (errors().contains("qtrace: ")) {
            throw failure("the agent had a fault");
        }
        if (status != 0) {
            throw failure("the JVM ended with status " + status);
        }
    }

    IOException failure(String cause) throws IOException {
        return new IOException((name + ": " + cause + "\n" + errors()).strip());
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
