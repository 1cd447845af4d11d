package dev.qtrace.benchmarks.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qtrace.benchmarks.reading.TraceGenerator;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Makes the page of a generated trace in a 512 MB heap, then opens and pans it in headless Chromium.
 *
 * <p>Arguments: the trace's size in megabytes, 2000 by default; the browser, {@code chromium} by default. Run it from
 * the project's root.
 */
public final class PageSpeed {
    private static final Path VIEWER = Path.of("trace-viewer", "target", "qtrace.jar");
    private static final Pattern MESSAGE = Pattern.compile("<(figure|end)>(.*?)</\\1>");
    private static final int BROWSER_SECONDS = 120;

    private PageSpeed() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        String megabytes = arguments.length > 0 ? arguments[0] : "2000";
        if (!Files.exists(VIEWER) || !megabytes.matches("[1-9]\\d{1,6}") || arguments.length > 2) {
            System.err.println("usage, in the project's root after a build: PageSpeed [MEGABYTES [BROWSER]]");
            System.exit(2);
        }
        Path folder = Files.createTempDirectory("qtrace-page-speed");
        try {
            Path trace = folder.resolve("trace.jsonl");
            Path page = folder.resolve("trace.html");
            TraceGenerator.write(trace, Long.parseLong(megabytes) * 1_000_000);
            double seconds = timeView(trace, page);
            Files.delete(trace);
            System.out.printf(
                    Locale.ROOT,
                    "qtrace view of %s MB: %.1f s%nthe page: %.1f MB%n",
                    megabytes,
                    seconds,
                    Files.size(page) / 1e6);
            measureInBrowser(arguments.length > 1 ? arguments[1] : "chromium", page, folder.resolve("profile"));
        } finally {
            try (Stream<Path> files = Files.walk(folder)) {
                files.sorted(Comparator.reverseOrder())
                        .forEach(file -> file.toFile().delete());
            }
        }
    }

    private static double timeView(Path trace, Path page) throws IOException, InterruptedException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        long start = System.nanoTime();
        Process view = new ProcessBuilder(
                        java, "-Xmx512m", "-jar", VIEWER.toString(), "view", trace.toString(), "-o", page.toString())
                .redirectOutput(Redirect.DISCARD)
                .redirectError(Redirect.INHERIT)
                .start();
        if (view.waitFor() != 0) {
            throw new IllegalStateException("qtrace view failed");
        }
        return (System.nanoTime() - start) / 1e9;
    }

    /** The script reports through the console, which Chromium copies to stderr, so no driver is needed. */
    private static void measureInBrowser(String program, Path page, Path profile)
            throws IOException, InterruptedException {
        try (InputStream script = Objects.requireNonNull(PageSpeed.class.getResourceAsStream("measure.js"))) {
            String source = new String(script.readAllBytes(), UTF_8);
            Files.writeString(page, "<script type=\"module\">" + source + "</script>", StandardOpenOption.APPEND);
        }
        List<String> command = new ArrayList<>(List.of(
                program,
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--enable-logging=stderr",
                "--window-size=1600,1000",
                "--user-data-dir=" + profile));
        if ("root".equals(System.getProperty("user.name"))) {
            command.add("--no-sandbox");
        }
        command.add(page.toUri().toString());
        Process browser = new ProcessBuilder(command).redirectErrorStream(true).start();
        CompletableFuture.delayedExecutor(BROWSER_SECONDS, TimeUnit.SECONDS).execute(browser::destroy);
        try (BufferedReader log = new BufferedReader(new InputStreamReader(browser.getInputStream(), UTF_8))) {
            for (String line = log.readLine(); line != null; line = log.readLine()) {
                Matcher message = MESSAGE.matcher(line);
                if (!message.find()) {
                    continue;
                }
                if (message.group(1).equals("figure")) {
                    System.out.println(message.group(2));
                } else if (message.group(2).equals("ready")) {
                    return;
                } else {
                    break;
                }
            }
            throw new IllegalStateException("The page did not open in " + program);
        } finally {
            browser.destroy();
            browser.waitFor();
        }
    }
}
