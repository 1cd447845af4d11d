package dev.qtrace.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.spark.launcher.JavaModuleOptions;

/** A JVM that has run to its end. */
record Fork(int status, String out, String err) {
    static final Path ROOT = Path.of("../..").toAbsolutePath().normalize();
    private static final Path SPARK_HOME = Path.of("target/spark-home").toAbsolutePath();

    /** What Spark's launcher scripts pass. */
    private static final List<String> SPARK_FLAGS = List.of(JavaModuleOptions.defaultModuleOptionArray());

    /** Submits the real jar, with everything bound to the loopback address. */
    static Fork submit(Path folder, String master, List<String> settings, String... arguments) throws Exception {
        List<String> command = new ArrayList<>(SPARK_FLAGS);
        command.addAll(List.of(
                "-cp", SPARK_HOME.resolve("jars") + "/*", "org.apache.spark.deploy.SparkSubmit", "--master", master));
        List<String> all = new ArrayList<>(List.of(
                "spark.driver.host=127.0.0.1",
                "spark.driver.bindAddress=127.0.0.1",
                "spark.ui.enabled=false",
                "spark.master.rest.enabled=false",
                "spark.executor.extraJavaOptions=-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"));
        all.addAll(settings);
        all.forEach(setting -> command.addAll(List.of("--conf", setting)));
        command.add(Path.of("target/qtrace-spark.jar").toAbsolutePath().toString());
        command.addAll(List.of(arguments));
        return java(folder, command);
    }

    static Fork java(Path folder, List<String> arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(
                List.of(System.getProperty("java.home") + "/bin/java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
        command.addAll(arguments);
        Path logs = Files.createTempDirectory(Path.of("target"), "fork");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(logs.resolve("out").toFile())
                .redirectError(logs.resolve("err").toFile());
        builder.environment()
                .putAll(Map.of(
                        "SPARK_HOME",
                        SPARK_HOME.toString(),
                        "LC_ALL",
                        "C.UTF-8",
                        "SPARK_SCALA_VERSION",
                        "2.13",
                        "SPARK_LOCAL_IP",
                        "127.0.0.1",
                        "SPARK_LOCAL_HOSTNAME",
                        "localhost"));
        Process process = builder.start();
        try {
            assertThat(process.waitFor(30, TimeUnit.MINUTES))
                    .as("ended; see %s", logs)
                    .isTrue();
        } finally {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
        }
        return new Fork(
                process.exitValue(), Files.readString(logs.resolve("out")), Files.readString(logs.resolve("err")));
    }

    String succeeded() {
        assertThat(status).as(err).isZero();
        return out;
    }
}
