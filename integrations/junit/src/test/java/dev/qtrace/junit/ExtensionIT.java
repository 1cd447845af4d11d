package dev.qtrace.junit;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Runs the tests in {@code shop} in a JVM whose class path has JUnit and the real jar, and nothing else. */
class ExtensionIT {
    private static final Path JAR = Path.of("target/qtrace-junit.jar").toAbsolutePath();
    private static final String NO_ATTACH = "-XX:+DisableAttachMechanism";

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    private final Properties results = new Properties();
    private String output;

    @Test
    void aTimeoutIsDiagnosedAndWhatItLeaksIsNotHeldAgainstTheNextTest() throws Exception {
        run("Serial");

        assertThat(result("leaksADeadlock"))
                .startsWith("java.util.concurrent.TimeoutException: leaksADeadlock() timed out after 5 seconds")
                .contains("CRITICAL  deadlock", line("Stalls", "customer's put"), line("Stalls", "clerk's put"));
        assertThat(page("leaksADeadlock")).content().contains("<html");
        assertThat(result("isHealthyAfterTheLeak")).isEqualTo("passed");
        assertThat(result("seesNothingOfOurs")).isEqualTo("passed");
        assertThat(result("failsForAnotherReason")).endsWith("expected: <1> but was: <2>");
        assertThat(folder.resolve("tmp")).isEmptyDirectory();
    }

    @Test
    void eachParallelTestIsToldOfItsOwnThreads() throws Exception {
        run(
                "Parallel",
                "-Djunit.jupiter.extensions.autodetection.enabled=true",
                "-Djunit.jupiter.execution.timeout.default=5s",
                "-Djunit.jupiter.execution.parallel.enabled=true",
                "-Djunit.jupiter.execution.parallel.mode.default=concurrent",
                "-Djunit.jupiter.execution.parallel.config.strategy=fixed",
                "-Djunit.jupiter.execution.parallel.config.fixed.parallelism=5");

        assertThat(result("deadlocks"))
                .as("critical, so still standing: the interrupt is not in the diagnosis")
                .contains("CRITICAL  deadlock", line("Stalls", "customer's put"))
                .doesNotContain("parcels");
        assertThat(result("onlySleeps"))
                .contains("could name no stall", line("Parallel", "the long sleep") + " -> Thread.sleep")
                .doesNotContain("deadlock", "parcels");
        assertThat(result("passesSlowly"))
                .startsWith("java.lang.AssertionError: The test passed, but")
                .contains("slow consumer on \"parcels\"", "shop.Stalls.pack")
                .doesNotContain("deadlock");
        assertThat(page("deadlocks")).isNotEqualTo(page("passesSlowly")).exists();
        assertThat(output).contains("Parallel.ignoresTheInterrupt has timed out, and JUnit's interrupt did not end it");
    }

    @Test
    void workInFuturesIsTheTestsOwnWhateverThreadRunsIt() throws Exception {
        Files.writeString(folder.resolve("known.txt"), "culprit=shop.Stalls.pack");
        run("Futures", "-Dqtrace.ignore=known.txt", "-Djava.util.concurrent.ForkJoinPool.common.parallelism=4");

        assertThat(result("deadlocksInTheCommonPool"))
                .contains(
                        "The test passed, but",
                        "CRITICAL  deadlock",
                        "ForkJoinPool.commonPool-worker",
                        "shop.Stalls.lockBoth");
        assertThat(result("hasAKnownSlowConsumer"))
                .as("nor is the deadlock held against it")
                .isEqualTo("passed");
        assertThat(output).contains("hasAKnownSlowConsumer: --ignore hid 1 finding: slow consumer on \"parcels\"");
        assertThat(result("waitsForAFutureThatNobodyCompletes"))
                .contains("Futures.receipt", line("Futures", "the endless wait"), line("Futures", "the completion"))
                .doesNotContain("dev.qtrace", "deadlock");
        assertThat(result("timesOutInAssertAll"))
                .startsWith("org.opentest4j.MultipleFailuresError: an order (2 failures)")
                .contains("expected: <1>", "CRITICAL  deadlock", "packer")
                .doesNotContain("commonPool");
    }

    @Test
    void itWorksOnTheModulePath() throws Exception {
        Path tests = folder.resolve("shop.jar");
        ToolProvider.findFirst("jar")
                .orElseThrow()
                .run(System.out, System.err, "cf", tests.toString(), "-C", "target/test-classes", "shop");
        String modules = classPath().replace(JAR.resolveSibling("test-classes").toString(), tests.toString());

        launch(List.of(
                "-p",
                modules,
                "--add-modules",
                "org.junit.platform.launcher,dev.qtrace.junit",
                "-m",
                "shop/shop.Main",
                "shop.Brief"));

        assertThat(result("isChecked")).isEqualTo("passed");
        assertThat(page("givesUpByItself")).exists();
    }

    @Test
    void aRefusedAttachNamesTheFlagAndFailsOnlyWhatWasToBeChecked() throws Exception {
        run("Brief", NO_ATTACH);

        String advice = "give it the flag -javaagent:" + JAR;
        assertThat(output.lines()).singleElement().asString().contains(NO_ATTACH, advice);
        assertThat(result("passes")).isEqualTo("passed");
        assertThat(result("givesUpByItself")).contains("TimeoutException", "qtrace has no diagnosis", advice);
        assertThat(result("isChecked")).contains("cannot check this test", advice);
    }

    @Test
    void thatFlagWorksAlsoInAJvmThatIsTracedAlready() throws Exception {
        Path agent = Path.of("../../agent/target/qtrace-agent.jar").toAbsolutePath();
        run("Brief", NO_ATTACH, "-javaagent:" + JAR, "-javaagent:" + agent + "=quiet,out=own.jsonl");

        assertThat(output).isEmpty();
        assertThat(result("isChecked")).isEqualTo("passed");
        assertThat(result("givesUpByItself")).contains("could name no stall", "try a longer timeout");
        assertThat(page("givesUpByItself")).exists();
    }

    @Test
    void theJarShowsOnlyItsOwnClassesAndJava8CanLoadThem() throws IOException {
        try (JarFile jar = new JarFile(JAR.toFile())) {
            List<JarEntry> classes = jar.stream()
                    .filter(entry -> entry.getName().endsWith(".class"))
                    .filter(entry -> !entry.getName().equals("META-INF/versions/9/module-info.class"))
                    .toList();
            assertThat(classes).isNotEmpty().allSatisfy(entry -> {
                assertThat(entry.getName()).startsWith("dev/qtrace/junit/");
                assertThat(ByteBuffer.wrap(jar.getInputStream(entry).readNBytes(8))
                                .getShort(6))
                        .isEqualTo((short) 52);
            });
        }
    }

    private void run(String testClass, String... flags) throws Exception {
        launch(Stream.concat(Stream.of(flags), Stream.of("-cp", classPath(), "shop.Main", "shop." + testClass))
                .toList());
    }

    private void launch(List<String> arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("qtrace.testJvm", System.getProperty("java.home")), "bin", "java")
                        .toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Djava.io.tmpdir=" + Files.createDirectory(folder.resolve("tmp"))));
        command.addAll(arguments);
        Path log = folder.resolve("output.txt");
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            assertThat(process.waitFor(5, TimeUnit.MINUTES))
                    .as("ended; see %s", log)
                    .isTrue();
        } finally {
            process.destroyForcibly();
        }
        output = Files.readString(log);
        assertThat(process.exitValue()).as(output).isZero();
        try (var in = Files.newInputStream(folder.resolve("results.properties"))) {
            results.load(in);
        }
    }

    private static String classPath() {
        Stream<String> junit = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> new File(entry).getName().matches("(junit-(jupiter|platform)|opentest4j)-.*\\.jar"));
        Stream<String> own = Stream.of(JAR, JAR.resolveSibling("test-classes")).map(Path::toString);
        return String.join(File.pathSeparator, Stream.concat(own, junit).toList());
    }

    private String result(String test) {
        assertThat(results).as(output).containsKey(test);
        return results.getProperty(test);
    }

    private Path page(String test) {
        assertThat(result(test)).contains("Timeline: ");
        return Path.of(result(test).split("Timeline: ", 2)[1].strip());
    }

    /** {@code (Stalls.java:42)}, for the line that ends with that comment. */
    private static String line(String type, String comment) throws IOException {
        List<String> lines = Files.readAllLines(Path.of("src/test/java/shop", type + ".java"));
        String marked = lines.stream()
                .filter(line -> line.endsWith(comment))
                .findFirst()
                .orElseThrow();
        return "(" + type + ".java:" + (lines.indexOf(marked) + 1) + ")";
    }
}
