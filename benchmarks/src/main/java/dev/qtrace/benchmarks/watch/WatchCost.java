package dev.qtrace.benchmarks.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Measures {@code qtrace watch} as a whole process in a 128 MB heap, by its CPU time. A run counts only if it finds
 * every stall and no other.
 *
 * <p>Arguments: {@code replay HOURS}, or {@code follow JVMS STALLED MINUTES}. Run it from the project's root.
 */
public final class WatchCost implements AutoCloseable {
    private static final Path VIEWER = Path.of("trace-viewer", "target", "qtrace.jar");
    private static final Path AGENT = Path.of("agent", "target", "qtrace-agent.jar");
    private static final Path SAMPLES = Path.of("samples", "target", "qtrace-samples.jar");
    private static final int SCRAPES_PER_MINUTE = 12;

    private final Path scratch = Files.createTempDirectory("qtrace-watch-cost-");
    private final Path traces = Files.createDirectory(scratch.resolve("traces"));
    private final List<Process> processes = new ArrayList<>();

    private WatchCost() throws IOException {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        if (!Files.exists(VIEWER)
                || !String.join(" ", arguments).matches("replay [1-9]\\d?|follow [1-9]\\d? \\d\\d? [1-9]\\d?")) {
            System.err.println(
                    "usage, in the project's root after a build: WatchCost replay HOURS | follow JVMS STALLED MINUTES");
            System.exit(2);
        }
        int[] figures = Stream.of(arguments).skip(1).mapToInt(Integer::parseInt).toArray();
        try (WatchCost cost = new WatchCost()) {
            if (arguments[0].equals("replay")) {
                cost.replay(figures[0]);
            } else {
                cost.follow(figures[0], Math.min(figures[0], figures[1]), figures[2]);
            }
        }
    }

    private void replay(int hours) throws IOException, InterruptedException {
        long bytes = DayOfTrace.write(traces, hours);
        Process watch = watch("--once");
        Duration cpu = Duration.ZERO;
        while (!watch.waitFor(200, MILLISECONDS)) {
            cpu = watch.info().totalCpuDuration().orElse(cpu);
        }
        requireStalls(hours);
        System.out.printf(
                Locale.ROOT,
                "%d h, %.1f GB of trace: %d s of CPU, %d incidents%n",
                hours,
                bytes / 1e9,
                cpu.toSeconds(),
                hours);
        printHeap();
    }

    private void follow(int jvms, int stalled, int minutes) throws IOException, InterruptedException {
        for (int jvm = 0; jvm < jvms; jvm++) {
            start(
                    "sample-" + jvm,
                    "-XX:TieredStopAtLevel=1",
                    "-javaagent:" + AGENT + "=out=" + traces.resolve("%p.jsonl"),
                    "-jar",
                    SAMPLES.toString(),
                    "slow-consumer",
                    "--seconds",
                    "9999",
                    "--consumers",
                    jvm < stalled ? "1" : "6");
            // One at a time, since twenty that start at once would stall each other.
            SECONDS.sleep(1);
        }
        Process watch = watch("--listen=127.0.0.1:0");
        while (watch.isAlive() && !log("watch").contains("/metrics")) {
            MILLISECONDS.sleep(100);
        }
        URI metrics = URI.create(log("watch").replaceFirst("(?s).*(http://\\S+).*", "$1"));
        Duration before = Duration.ZERO;
        for (int minute = 1; minute <= minutes; minute++) {
            long start = System.nanoTime();
            long followed = 0;
            for (int scrape = 0; scrape < SCRAPES_PER_MINUTE; scrape++) {
                SECONDS.sleep(60 / SCRAPES_PER_MINUTE);
                followed = count(get(metrics), "\nqtrace_watch_silence_seconds");
            }
            Duration cpu = watch.info().totalCpuDuration().orElseThrow();
            double share = (double) cpu.minus(before).toNanos() / (double) (System.nanoTime() - start);
            System.out.printf(Locale.ROOT, "minute %d: %d JVMs, %.1f%% of a core%n", minute, followed, 100 * share);
            before = cpu;
        }
        printHeap();
        requireStalls(stalled);
    }

    private static String get(URI page) throws IOException {
        try (InputStream body = page.toURL().openStream()) {
            return new String(body.readAllBytes(), UTF_8);
        }
    }

    private void requireStalls(int expected) throws IOException {
        String log = log("watch");
        String[] incidents = scratch.resolve("incidents").toFile().list();
        if (count(log, "BEGAN") != expected
                || count(log, "Store.save") != expected
                || incidents == null
                || incidents.length != expected
                || log.contains("stopped following")) {
            throw new IllegalStateException("Expected " + expected + " stalls in Store.save, but the log is:\n" + log);
        }
    }

    private static long count(String text, String part) {
        return Pattern.compile(part, Pattern.LITERAL).matcher(text).results().count();
    }

    /** What a full collection leaves is the memory in use. */
    private void printHeap() throws IOException {
        List<String> left = Pattern.compile("Pause Full.*->(\\d+)M")
                .matcher(Files.readString(scratch.resolve("gc.txt")))
                .results()
                .map(collection -> collection.group(1))
                .toList();
        System.out.println("MB of heap left by each full collection: " + (left.isEmpty() ? "none ran" : left));
    }

    private Process watch(String option) throws IOException {
        return start(
                "watch",
                "-Xmx128m",
                "-Xlog:gc:file=" + scratch.resolve("gc.txt"),
                "-jar",
                VIEWER.toString(),
                "watch",
                traces.toString(),
                "--incidents=" + scratch.resolve("incidents"),
                option);
    }

    private Process start(String name, String... arguments) throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process process = new ProcessBuilder(Stream.concat(Stream.of(java, "-XX:+UseSerialGC"), Stream.of(arguments))
                        .toList())
                .redirectErrorStream(true)
                .redirectOutput(scratch.resolve(name + ".txt").toFile())
                .start();
        processes.add(process);
        return process;
    }

    private String log(String name) throws IOException {
        return Files.readString(scratch.resolve(name + ".txt"));
    }

    @Override
    public void close() throws IOException {
        processes.forEach(process -> process.destroyForcibly().onExit().join());
        try (Stream<Path> paths = Files.walk(scratch)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        }
    }
}
