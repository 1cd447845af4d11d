package dev.qtrace.commands;

import static dev.qtrace.commands.Commands.untracedEcho;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Viewer;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs each {@code qtrace}, {@code java} and {@code jq} line of the README and the manual in a shell, with stand-ins
 * for the reader's own jars, traces and processes. Lines that build or benchmark take minutes: their class must exist.
 */
@EnabledOnOs(OS.LINUX)
@Execution(CONCURRENT)
class DocumentedCommandsIT {
    private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w*)\\n(.*?)^```");
    private static final Pattern COMMAND = Pattern.compile("(?m)^(?:\\./)?((?:qtrace|java|jq) .*?)(?: +#.*)?$");
    private static final Pattern MENTION = Pattern.compile("`(?:\\./)?qtrace ([a-z]+)([^`]*)`");
    private static final Pattern FLAG = Pattern.compile("(?<![\\w-])--?[a-z][a-z-]*");
    private static final Pattern TRACE = Pattern.compile("(?<= )(?<!-o )[\\w-]+\\.jsonl\\b");
    private static final Pattern READERS_JAR = Pattern.compile("-jar (\\w+\\.jar)");
    private static final Pattern PID = Pattern.compile("(?<= )(PID|\\d{4,})(?= |$)");
    private static final Pattern BENCHMARK = Pattern.compile("dev\\.qtrace\\.benchmarks[\\w.]+");
    private static final String FUNCTIONS = """
            java() { command "$JAVA_HOME/bin/java" -XX:TieredStopAtLevel=1 -XX:+UseSerialGC "$@"; }
            qtrace() { java -jar "$VIEWER" "$@"; }
            """;

    private static Path steps;

    @BeforeAll
    static void recordATrace() {
        steps = Launch.sample(Jvm.current(), "walk-fair-ring")
                .agent("detail=full")
                .quickStart()
                .run()
                .succeeded()
                .traceFile();
    }

    static Stream<String> commands() throws IOException {
        return pages().flatMap(page -> BLOCK.matcher(page).results())
                .filter(block -> List.of("", "sh").contains(block.group(1)))
                .flatMap(block ->
                        COMMAND.matcher(block.group(2).replace("\\\n", " ")).results())
                .map(command -> command.group(1))
                .distinct();
    }

    @ParameterizedTest
    @MethodSource("commands")
    void theCommandSucceeds(String documented) throws IOException {
        Matcher benchmark = BENCHMARK.matcher(documented);
        if (benchmark.find()) {
            assertThat(Built.ROOT.resolve(
                            "benchmarks/src/main/java/" + benchmark.group().replace('.', '/') + ".java"))
                    .content()
                    .contains("static void main(");
            return;
        }
        assumeTrue(
                !documented.startsWith("jq")
                        || Launch.command("sh", "-c", "command -v jq").run().status() == 0,
                "needs jq");
        Path folder = Launch.newDirectory("documented");
        String line = withStandIns(documented, folder);
        if (!PID.matcher(line).find()) {
            run(line, folder);
            return;
        }
        try (Fork target = untracedEcho(Jvm.current()).start().awaitStdout("ready")) {
            String brief = line.matches(".* (--duration|watch|detach)\\b.*") ? line : line + " --duration 1s";
            run(
                    PID.matcher(brief)
                            .replaceAll(Long.toString(target.pid()))
                            .replaceAll("--duration \\w+", "--duration 100ms"),
                    folder);
        }
    }

    @Test
    void eachCommandAndFlagThatTheTextMentionsExists() throws IOException {
        Map<String, List<String>> mentioned = pages().flatMap(
                        page -> MENTION.matcher(page).results())
                .collect(Collectors.groupingBy(
                        mention -> mention.group(1),
                        Collectors.flatMapping(
                                mention -> FLAG.matcher(mention.group(2).replaceFirst(" -- .*", ""))
                                        .results()
                                        .map(MatchResult::group),
                                Collectors.toList())));

        assertThat(mentioned).containsKeys("run", "attach", "report");
        mentioned.forEach((command, flags) -> assertThat(
                        FLAG.matcher(Viewer.run(command, "--help").stdout())
                                .results()
                                .map(MatchResult::group))
                .as(command)
                .containsAll(flags));
    }

    private static void run(String line, Path folder) {
        try (Fork shell = Launch.command("sh", "-c", FUNCTIONS + line)
                .environment("JAVA_HOME", Jvm.current().home().toString())
                .environment("VIEWER", Built.VIEWER.toString())
                .environment("PATH", folder + ":" + Jvm.current().java().getParent() + ":" + System.getenv("PATH"))
                .in(folder)
                .start()) {
            shell.finish();

            assertThat(shell.status()).as(shell.toString()).isIn(0, line.contains("--fail-on") ? 1 : 0);
            assertThat(shell.stderr()).doesNotContain("untraced", "no trace was written");
        }
    }

    /** Leaves out what is optional, and puts the files that the line names into the folder. */
    private static String withStandIns(String documented, Path folder) throws IOException {
        String line = documented.startsWith("jq") ? documented : documented.replaceAll(" ?\\[[^]]*]", "");
        line = line.replaceAll("\\b(PID\\|)?TRACE\\b(\\.\\.\\.)?", "trace.jsonl")
                .replaceAll("(?<=-javaagent:)[\\w/]*qtrace-agent\\.jar", Built.AGENT.toString())
                .replaceAll("(?<=-javaagent:)[\\w/-]*qtrace\\.jar", Built.VIEWER.toString())
                .replaceAll("(?<=[ =])(/var/[\\w/-]+|/traces)(?=/| |$)/?", "./")
                .replace("samples/target/qtrace-samples.jar", Built.SAMPLES.toString())
                .replaceFirst("^qtrace watch (?!.*--once)", "qtrace watch --once ");
        Files.copy(steps, folder.resolve("trace.jsonl"));
        for (MatchResult trace : TRACE.matcher(line).results().toList()) {
            Files.write(folder.resolve(trace.group()), Files.readAllBytes(steps));
        }
        if (line.contains("dumps.txt")) {
            ThreadInfo[] threads = ManagementFactory.getThreadMXBean().dumpAllThreads(true, true);
            Files.write(
                    folder.resolve("dumps.txt"),
                    Stream.of(threads).map(ThreadInfo::toString).toList());
        }
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
        manifest.getMainAttributes().put(Attributes.Name.MAIN_CLASS, "dev.qtrace.programs.commands.Brief");
        manifest.getMainAttributes()
                .put(Attributes.Name.CLASS_PATH, Built.PROGRAMS.toUri().toString());
        Matcher jar = READERS_JAR.matcher(line);
        new JarOutputStream(Files.newOutputStream(folder.resolve(jar.find() ? jar.group(1) : "build.jar")), manifest)
                .close();
        Files.setPosixFilePermissions(
                Files.writeString(folder.resolve("mvn"), "#!/bin/sh\nexec java -jar build.jar\n"),
                PosixFilePermissions.fromString("rwx------"));
        return line;
    }

    private static Stream<String> pages() throws IOException {
        List<String> pages = new ArrayList<>(List.of(Files.readString(Built.ROOT.resolve("README.md"))));
        try (Stream<Path> files = Files.list(Built.ROOT.resolve("docs"))) {
            for (Path file : files.filter(file -> file.toString().endsWith(".md"))
                    .sorted()
                    .toList()) {
                pages.add(Files.readString(file));
            }
        }
        return pages.stream();
    }
}
