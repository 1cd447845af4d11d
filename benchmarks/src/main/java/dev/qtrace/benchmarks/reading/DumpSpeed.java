package dev.qtrace.benchmarks.reading;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Writer;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Random;

/**
 * Times {@code qtrace report} as a whole process on generated thread dumps, and on a large log with one dump in it. A run counts
 * only if it finds the contended lock, and counts every thread. Run it from the project's root.
 */
public final class DumpSpeed {
    private static final Path VIEWER = Path.of("trace-viewer", "target", "qtrace.jar");
    private static final int HANDLERS = 500;
    private static final int FILTERS = 25;

    private DumpSpeed() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        if (arguments.length > 0 || !Files.exists(VIEWER)) {
            System.err.println("usage, in the project's root after a build: DumpSpeed");
            System.exit(2);
        }
        System.out.println("| input | MB | heap | runs | seconds, median (range) |\n|---|---|---|---|---|");
        measure("10,000 threads", 10_000, 0, 512, 5);
        measure("100,000 threads", 100_000, 0, 512, 3);
        measure("a log with 1,000 threads", 1_000, 1_000_000_000, 128, 1);
    }

    private static void measure(String input, int threads, long logBytes, int heap, int runs)
            throws IOException, InterruptedException {
        Path file = Files.createTempFile("qtrace-dump-speed", ".txt");
        try {
            try (Writer out = Files.newBufferedWriter(file)) {
                writeLog(out, logBytes / 2);
                writeDump(out, threads);
                writeLog(out, logBytes / 2);
            }
            double[] seconds = new double[runs];
            for (int run = 0; run < runs; run++) {
                seconds[run] = timeReport(file, threads, heap);
            }
            Arrays.sort(seconds);
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %.0f | %d MB | %d | %.2f (%.2f to %.2f) |%n",
                    input,
                    Files.size(file) / 1e6,
                    heap,
                    runs,
                    seconds[runs / 2],
                    seconds[0],
                    seconds[runs - 1]);
        } finally {
            Files.delete(file);
        }
    }

    /** It has what could be taken for a dump: quoted names, and exceptions with their stacks. */
    private static void writeLog(Writer out, long bytes) throws IOException {
        for (long written = 0, request = 0; written < bytes; request++) {
            String entry = request % 50 == 0
                    ? "java.io.IOException: Broken pipe\n\tat com.acme.Api.reply(Api.java:40)\n"
                    : "2026-01-31 09:05:00.120 INFO [http-7] com.acme.Api - \"GET /orders\" id=" + request
                            + " status=200 (12 ms)\n";
            out.write(entry);
            written += entry.length();
        }
    }

    /** One thread holds a lock. Of the others a fifth wait for it, and two fifths each are idle or busy in many different handlers. */
    private static void writeDump(Writer out, int threads) throws IOException {
        Random random = new Random(1);
        out.write("2026-01-31 09:05:00\nFull thread dump OpenJDK 64-Bit Server VM (17.0.9+9 mixed mode):\n\n");
        for (int id = 0; id < threads; id++) {
            out.write("\"http-" + id + "\" #" + id + " daemon prio=5 os_prio=0 cpu=12.50ms elapsed=80.25s tid=0x7f" + id
                    + " nid=0x" + id + " runnable\n");
            int handler = random.nextInt(HANDLERS);
            String top = switch (id == 0 ? -1 : id % 5) {
                case -1 -> """
                       java.lang.Thread.State: TIMED_WAITING (sleeping)
                    \tat java.lang.Thread.sleep(java.base@17.0.9/Native Method)
                    \tat com.acme.Catalog.refresh(Catalog.java:90)
                    \t- locked <0x00000000f82f08f8> (a com.acme.Catalog)
                    """;
                case 0 -> """
                       java.lang.Thread.State: BLOCKED (on object monitor)
                    \tat com.acme.Catalog.stock(Catalog.java:81)
                    \t- waiting to lock <0x00000000f82f08f8> (a com.acme.Catalog)
                    """;
                case 1, 2 -> """
                       java.lang.Thread.State: RUNNABLE
                    \tat sun.nio.ch.SocketDispatcher.read0(java.base@17.0.9/Native Method)
                    \tat com.acme.Store.load(Store.java:20)
                    """;
                default -> """
                       java.lang.Thread.State: WAITING (parking)
                    \tat jdk.internal.misc.Unsafe.park(java.base@17.0.9/Native Method)
                    \t- parking to wait for  <0x00000000f8043c28> (a java.util.concurrent.locks.AbstractQueuedSynchronizer$ConditionObject)
                    \tat java.util.concurrent.LinkedBlockingQueue.take(java.base@17.0.9/LinkedBlockingQueue.java:435)
                    \tat java.util.concurrent.ThreadPoolExecutor.getTask(java.base@17.0.9/ThreadPoolExecutor.java:1062)
                    """;
            };
            out.write(top);
            if (id % 5 < 3) {
                out.write("\tat com.acme.Handler" + handler + ".handle(Handler" + handler + ".java:31)\n");
                for (int filter = 0; filter < FILTERS; filter++) {
                    out.write("\tat org.apache.catalina.Filter" + filter + ".doFilter(Filter.java:166)\n");
                }
            }
            out.write("""
                    \tat java.util.concurrent.ThreadPoolExecutor.runWorker(java.base@17.0.9/ThreadPoolExecutor.java:1136)
                    \tat java.lang.Thread.run(java.base@17.0.9/Thread.java:840)

                    """);
        }
        out.write("JNI global refs: 15, weak refs: 0\n\n");
    }

    private static double timeReport(Path file, int threads, int heap) throws IOException, InterruptedException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        long start = System.nanoTime();
        Process process = new ProcessBuilder(
                        java, "-Xmx" + heap + "m", "-jar", VIEWER.toString(), "report", file.toString())
                .redirectError(Redirect.INHERIT)
                .start();
        String report = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.waitFor() != 0
                || !report.contains("lock contention")
                || !report.contains(String.format(Locale.ROOT, "1 dump of %,d threads", threads))) {
            throw new IllegalStateException("The report failed or missed the lock: " + report);
        }
        return (System.nanoTime() - start) / 1e9;
    }
}
