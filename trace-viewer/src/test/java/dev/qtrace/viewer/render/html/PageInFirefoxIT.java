package dev.qtrace.viewer.render.html;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Debian has no driver for Firefox, so a script in the page does the clicking, and prints to the browser's standard output. */
class PageInFirefoxIT {
    private static final Pattern SEEN = Pattern.compile("<seen>(.*)</seen>");

    @TempDir
    Path folder;

    @Test
    void thePageOpensPaintsAndAnswersAClickAKeyAndBack() throws IOException {
        Optional<File> firefox = Browser.find("qtrace.firefox", "firefox-esr", "firefox");
        if (firefox.isEmpty()) {
            Browser.lack("The page's smoke test needs firefox on PATH, or its path in -Dqtrace.firefox.");
        }

        String output = run(firefox.orElseThrow(), pageWithScript());

        assertThat(SEEN.matcher(output).results().map(seen -> seen.group(1).replace("\\\"", "\"")))
                .containsExactly(
                        "state=ready",
                        "finding=slow consumer on \"parsed\"",
                        "culprit=db-writer",
                        "painted=true",
                        "stack=com.acme.Store.save(Store.java:88)",
                        "selected=Waited 300 ms for work (idle)",
                        "back=#node=1_3");
    }

    private Path pageWithScript() throws IOException {
        Path trace = ImportTrace.draft().writeTo(folder.resolve("import.jsonl"));
        Path page = HtmlPage.beside(trace);
        HtmlPage.read(Trace.open(trace), Selection.ALL, List.of(), share -> {}).write(page);
        try (InputStream in = Objects.requireNonNull(PageInFirefoxIT.class.getResourceAsStream("smoke.js"))) {
            String script = "<script type=\"module\">" + new String(in.readAllBytes(), UTF_8) + "</script>";
            return Files.writeString(page, script, StandardOpenOption.APPEND);
        }
    }

    private String run(File firefox, Path page) throws IOException {
        Path profile = Files.createDirectory(folder.resolve("profile"));
        Files.write(
                profile.resolve("user.js"),
                List.of(
                        "user_pref('devtools.console.stdout.content', true);",
                        "user_pref('network.dns.disabled', true);",
                        "user_pref('browser.preonboarding.enabled', false);",
                        "user_pref('datareporting.policy.dataSubmissionEnabled', false);"));
        Path log = folder.resolve("firefox.log");
        ProcessBuilder builder = new ProcessBuilder(
                        firefox.getPath(),
                        "--headless",
                        "--offline",
                        "--no-remote",
                        "--profile",
                        profile.toString(),
                        page.toUri().toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().put("HOME", folder.toString());
        Process process = builder.start();
        try {
            await().atMost(Duration.ofMinutes(2))
                    .untilAsserted(() -> assertThat(log).content(UTF_8).contains("<end>"));
            return Files.readString(log);
        } finally {
            List<ProcessHandle> children = process.descendants().toList();
            process.destroyForcibly().onExit().join();
            children.forEach(ProcessHandle::destroyForcibly);
        }
    }
}
