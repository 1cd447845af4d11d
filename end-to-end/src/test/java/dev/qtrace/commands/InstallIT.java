package dev.qtrace.commands;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.TestAgent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The two ways to get qtrace: the jar alone, and the launcher in a checkout. */
class InstallIT {
    private static final byte JAVA_8 = 52;

    @TempDir
    Path outside;

    @Test
    void theJarAloneRunsAttachesReportsAndViews() throws IOException {
        Path jar = Files.copy(Built.VIEWER, outside.resolve("my qtrace.jar"));

        assertThat(alone(
                        jar,
                        "run",
                        "-o",
                        "run.jsonl",
                        "--",
                        Commands.JAVA,
                        Commands.QUICK,
                        TestAgent.LINGER,
                        "-jar",
                        Built.SAMPLES,
                        "walk-fair-ring"))
                .contains("QUEUE", "Timeline: run.html");
        try (Fork target = Commands.untracedEcho(Jvm.current()).start().awaitStdout("ready")) {
            assertThat(alone(jar, "attach", target.pid(), "--duration", "200ms", "-o", "attach.jsonl"))
                    .contains("Timeline: attach.html")
                    .doesNotContain("cut off");
        }
        assertThat(alone(jar, "report", "--json", "run.jsonl")).contains("dev.qtrace.queues.OneLockRingQueue");
        alone(jar, "view", "run.jsonl", "-o", "page.html");

        assertThat(outside.resolve("page.html"))
                .hasSameBinaryContentAs(outside.resolve("run.html"))
                .content()
                .startsWith("<!DOCTYPE html>");
    }

    @Test
    void theJarCarriesTheAgentWholeAndTheLibrariesNotices() throws IOException {
        try (ZipFile jar = new ZipFile(Built.VIEWER.toFile())) {
            assertThat(jar.getInputStream(jar.getEntry("qtrace-viewer/dev/qtrace/viewer/qtrace-agent.jar")))
                    .hasBinaryContent(Files.readAllBytes(Built.AGENT));
            assertThat(jar.getInputStream(jar.getEntry("META-INF/NOTICE")))
                    .asString(UTF_8)
                    .contains("picocli", "Jackson", "Byte Buddy", "JLine");
            assertThat(jar.getInputStream(jar.getEntry("META-INF/LICENSE")))
                    .asString(UTF_8)
                    .contains("Apache License");
        }
    }

    @Test
    void theViewersPomNamesNoLibraryThatItsJarHolds() {
        assertThat(Built.ROOT.resolve("trace-viewer/dependency-reduced-pom.xml"))
                .content()
                .contains("<artifactId>qtrace-viewer</artifactId>")
                .doesNotContain("<scope>compile</scope>", "<scope>runtime</scope>");
    }

    @Test
    void anApplicationCanLoadOnlyTheJarsBootClassesAndThoseAreJava8() throws IOException {
        try (ZipFile jar = new ZipFile(Built.VIEWER.toFile())) {
            List<? extends ZipEntry> visible = jar.stream()
                    .filter(entry -> !entry.getName().matches("qtrace-(private|viewer)/.*(?<!\\.class)"))
                    .filter(entry -> !entry.getName().matches("META-INF/(MANIFEST.MF|NOTICE|LICENSE|licenses/.*)"))
                    .toList();

            assertThat(visible).isNotEmpty();
            for (ZipEntry entry : visible) {
                assertThat(entry.getName()).matches("dev/qtrace/(agent|viewer/cli)/boot/\\w+\\.class");
                assertThat(jar.getInputStream(entry).readNBytes(8)[7]).isEqualTo(JAVA_8);
            }
        }
    }

    @Test
    void theJarIsTheAgentOnTheOldestJvmToo() {
        Jvm oldest = Jvm.oldestAndNewest().get(0);
        try (Fork app = Commands.untracedEcho(oldest)
                .jvmOptions("-javaagent:" + Built.VIEWER + "=out=trace.jsonl,quiet")
                .start()) {
            app.send("one")
                    .awaitTrace("its queue", trace -> trace.has("interval"))
                    .finish()
                    .succeeded();

            assertThat(app.stdout()).isEqualTo("ready [0]\necho one\ncleaned up\n");
            assertThat(app.stderr()).isEmpty();
        }
        if (oldest.feature() < 17) {
            Fork command = Launch.java(oldest, "-jar", Built.VIEWER, "--help").run();
            assertThat(command.stderr()).hasLineCount(1).contains("needs Java 17");
            assertThat(command.status()).isEqualTo(2);
        }
    }

    /** A script stands in for Maven: it leaves the real jars where a build would. */
    @Test
    @DisabledOnOs(OS.WINDOWS)
    void theLauncherBuildsOnlyWhenItMustAlsoThroughLinksAndSpaces() throws IOException {
        Path checkout = Files.createDirectories(outside.resolve("my checkout"));
        Path source = Files.createFile(
                Files.createDirectories(checkout.resolve("agent/src/main")).resolve("A.java"));
        Files.copy(Built.ROOT.resolve("qtrace"), checkout.resolve("qtrace"));
        Path bin = Files.createDirectory(outside.resolve("my bin"));
        Files.createSymbolicLink(bin.resolve("first"), Path.of("../my checkout/qtrace"));
        Path link = Files.createSymbolicLink(outside.resolve("second"), bin.resolve("first"));
        Files.writeString(bin.resolve("mvn"), """
                #!/bin/sh
                echo built | tee -a builds
                mkdir -p trace-viewer/target samples/target
                cp "$VIEWER" trace-viewer/target/ && touch samples/target/qtrace-samples.jar
                """);
        Files.setPosixFilePermissions(bin.resolve("mvn"), PosixFilePermissions.fromString("rwx------"));

        assertThat(launch(link, bin).stdout()).matches("qtrace \\d.*\n");
        assertThat(launch(link, bin).stderr()).isEmpty();
        assertThat(checkout.resolve("builds")).content().hasLineCount(1);

        Files.setLastModifiedTime(source, FileTime.fromMillis(System.currentTimeMillis() + 60_000));
        assertThat(launch(link, bin).stderr()).contains("building");
        assertThat(checkout.resolve("builds")).content().hasLineCount(2);
    }

    private static Fork launch(Path launcher, Path bin) {
        return Launch.command(launcher, "--version")
                .environment("PATH", bin + ":" + System.getenv("PATH"))
                .environment("JAVA_HOME", Jvm.current().home().toString())
                .environment("VIEWER", Built.VIEWER.toString())
                .run()
                .succeeded();
    }

    private String alone(Path jar, Object... arguments) {
        Object[] words =
                Stream.concat(Stream.of("-jar", jar), Stream.of(arguments)).toArray();
        return Launch.java(Jvm.current(), words)
                .quickStart()
                .in(outside)
                .run()
                .succeeded()
                .stdout();
    }
}
