package dev.qtrace.commands;

import static dev.qtrace.commands.Commands.echo;
import static dev.qtrace.commands.Commands.qtrace;
import static dev.qtrace.commands.Commands.untracedEcho;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The command in an environment that works against it: an exported agent, the C locale, long options, no modules. */
@EnabledOnOs(OS.LINUX)
@Execution(CONCURRENT)
class EnvironmentIT {
    private static final Jvm OLDEST = Jvm.oldestAndNewest().get(0);
    /** 2,000 characters, with what shows in the trace at the very end. */
    private static final String LONG_OPTIONS = IntStream.range(0, 80)
            .mapToObj("com.shop.cache.Region%03d"::formatted)
            .collect(joining(";", "exclude=", ",detail=full"));

    @ParameterizedTest
    @ValueSource(strings = {"JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS"})
    void anExportedAgentTracesNeitherTheCommandNorOverItsInput(String variable) throws IOException {
        Path golden = Built.ROOT.resolve("end-to-end/src/test/resources/golden/format-1.jsonl");
        Path folder = Launch.newDirectory("exported");
        Path input = Files.copy(golden, folder.resolve("a.jsonl"));
        String agent = "-javaagent:" + (variable.startsWith("_") ? Built.VIEWER : Built.AGENT) + "=out=a.jsonl";

        qtrace("report", "a.jsonl")
                .environment(variable, agent)
                .in(folder)
                .run()
                .succeeded();
        Fork run = qtrace("run", "-o", "b.jsonl", "--", echo(0))
                .environment(variable, agent + " -Dmine=kept")
                .in(folder)
                .run()
                .succeeded();

        assertThat(input).hasSameBinaryContentAs(golden);
        assertThat(run.stdout()).contains("Trace: b.jsonl");
        assertThat(run.stderr()).contains("the agent in " + variable + " is left out", variable + ": -Dmine=kept\n");
    }

    @Test
    void theJarRunsNothingWithAnArgumentThatTheLocaleHasGarbled() {
        Fork run = shell("LC_ALL=C \"$@\" run -- touch \"$cafe\"", Commands.JAVA, Commands.QUICK, "-jar", Built.VIEWER);

        assertThat(run.stderr()).hasLineCount(1).contains("locale", "LC_ALL=C.UTF-8");
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.directory()).isDirectoryNotContaining("glob:**/caf*");
    }

    @Test
    void theLauncherKeepsArgumentsPathsAndTheEnvironmentInTheCLocale() throws IOException {
        Path checkout = Launch.newDirectory("checkout");
        Files.copy(Built.ROOT.resolve("qtrace"), checkout.resolve("qtrace"));
        for (Path jar : List.of(Built.VIEWER, Built.SAMPLES)) {
            Path link = checkout.resolve(Built.ROOT.relativize(jar));
            Files.createDirectories(link.getParent());
            Files.createSymbolicLink(link, jar);
        }
        String script = """
                mkdir "$cafe" && cd "$cafe"
                export LC_ALL=C JDK_JAVA_OPTIONS=-agentlib:absent _JAVA_OPTIONS=-XX:+UseParallelGC
                "$1" run -o x.jsonl -- sh -c 'echo "$0 $LC_ALL $JDK_JAVA_OPTIONS"; env | grep QTRACE_SAVED
                  unset JDK_JAVA_OPTIONS; "$@"' "$cafe" "$2" -cp "$3" "$4" 0
                ls
                cd .. && rm -r "$cafe"
                """;

        Fork run = shell(script, checkout.resolve("qtrace"), Commands.JAVA, Built.PROGRAMS, Commands.ECHO);

        assertThat(run.stdout())
                .as(run.toString())
                .startsWith("café C -agentlib:absent\nready")
                .endsWith("x.html\nx.jsonl\n");
    }

    @Test
    void aJvmInTheCLocaleIsTracedToANameThatItCouldNotWrite() {
        try (Fork target =
                untracedEcho(Jvm.current()).environment("LC_ALL", "C").start().awaitStdout("ready")) {
            Fork attach = shell(
                    "LC_ALL=C.UTF-8 \"$@\" -o \"$cafe/$cafe,1.jsonl\" && ls \"$cafe\" && rm -r \"$cafe\"",
                    Commands.JAVA,
                    Commands.QUICK,
                    "-jar",
                    Built.VIEWER,
                    "attach",
                    target.pid(),
                    "--duration",
                    "100ms");

            assertThat(attach.succeeded().stdout()).endsWith("café,1.html\ncafé,1.jsonl\n");
        }
    }

    @Test
    void longOptionsReachTheOldestJvmThroughAnAttach() {
        try (Fork target = untracedEcho(OLDEST).start().awaitStdout("ready")) {
            Fork attach = qtrace(
                            "attach", target.pid(), "--duration", "100ms", "-o", "trace.jsonl", "--agent", LONG_OPTIONS)
                    .run();

            assertThat(detail(attach.succeeded())).isEqualTo("full");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 1000})
    void longOptionsReachTheOldestJvmThroughAScriptBesideTheUsersOwn(int ownLength) {
        Fork run = qtrace(
                        "run",
                        "-o",
                        "trace.jsonl",
                        "--agent",
                        LONG_OPTIONS,
                        "--",
                        "env",
                        OLDEST.java(),
                        "-XshowSettings:properties",
                        "-version")
                .environment("JAVA_TOOL_OPTIONS", "-Dmine=" + "x".repeat(ownLength) + "-whole")
                .run();

        assertThat(detail(run.succeeded())).isEqualTo("full");
        assertThat(run.stderr()).containsPattern("mine = x+-whole");
    }

    @Test
    void aRuntimeWithoutTheInstrumentModuleIsNamedWithTheWayOut(@TempDir Path folder) {
        Jvm small = new Jvm(folder.resolve("runtime"), Jvm.current().feature());
        Launch jlink = Launch.command(
                Jvm.current().home().resolve("bin/jlink"),
                "-J" + Commands.QUICK,
                "--add-modules",
                "java.base",
                "--output",
                small.home());
        assumeTrue(jlink.run().status() == 0, "needs a JDK that jlink can link");

        try (Fork target = untracedEcho(small).start().awaitStdout("ready")) {
            Fork attach = qtrace("attach", target.pid()).run().succeeded();

            assertThat(attach.stderr()).hasLineCount(1).contains("jlink --add-modules java.instrument");
            assertThat(attach.stdout()).contains("Echo.main(", "Thread dumps: qtrace-" + target.pid() + ".txt");
        }
        Commands.assertRefused(qtrace("run", "--", small.java(), "-version"), "jlink --add-modules java.instrument");
    }

    private static String detail(Fork traced) {
        return traced.trace().records("header").get(0).path("detail").asText();
    }

    /** The shell spells {@code $cafe}, since this JVM may be in the C locale itself. */
    private static Fork shell(String script, Object... arguments) {
        List<Object> words = new ArrayList<>(List.of("sh", "-c", "cafe=$(printf 'caf\\303\\251')\n" + script, "sh"));
        words.addAll(List.of(arguments));
        return Launch.command(words.toArray())
                .environment("JAVA_HOME", Jvm.current().home().toString())
                .run();
    }
}
