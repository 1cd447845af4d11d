package dev.qtrace.benchmarks.overhead;

import dev.qtrace.benchmarks.workloads.Workload;
import dev.qtrace.benchmarks.workloads.WorkloadMain;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Starts a workload's JVM under a tool. Each JVM gets a directory, and its tool writes to {@code output} in it. */
final class Launcher {
    @Option(names = "--agent", paramLabel = "JAR", description = "Default: ${DEFAULT-VALUE}.")
    private Path agent = Path.of("agent", "target", "qtrace-agent.jar");

    @Option(names = "--other-agent", paramLabel = "JAR", description = "Runs as the tool other-agent.")
    private @Nullable Path otherAgent;

    @Option(names = "--agent-option", paramLabel = "NAME=VALUE", description = "An option for the agent; repeatable.")
    private List<String> agentOptions = new ArrayList<>();

    @Option(names = "--jdk", paramLabel = "HOME", description = "Runs the workloads; 17 or later. Default: this one.")
    private Path jdk = Path.of(System.getProperty("java.home"));

    @Option(names = "--jvm-arg", paramLabel = "ARG", description = "An argument for each workload's JVM; repeatable.")
    private List<String> jvmArguments = new ArrayList<>();

    static Path output(Path directory) {
        return directory.resolve("output");
    }

    static Path errors(Path directory) {
        return directory.resolve("stderr.txt");
    }

    void addAgentOption(String option) {
        agentOptions.add(option);
    }

    String java() {
        return jdk.resolve("bin").resolve("java").toAbsolutePath().toString();
    }

    Process start(Workload workload, Tool tool, Path directory) throws IOException {
        Files.createDirectories(output(directory));
        List<String> command = new ArrayList<>(List.of(java(), "-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch"));
        command.addAll(jvmArguments);
        command.addAll(
                switch (tool) {
                    case UNTRACED, CONTROL -> List.of();
                    case QTRACE -> List.of(agentArgument(agent()));
                    case LIGHT -> List.of(agentArgument(agent()) + ",detail=light");
                    case OTHER_AGENT -> List.of(agentArgument(otherAgent()));
                    case JFR -> List.of("-XX:StartFlightRecording:filename=output/recording.jfr");
                    case JFR_PARK_0 ->
                        List.of("-XX:StartFlightRecording:filename=output/recording.jfr,jdk.ThreadPark#threshold=0ms");
                    case ASYNC_PROFILER ->
                        List.of("-agentpath:" + unpackProfiler(directory)
                                + "=start,event=wall,lock,file=output/profile.jfr");
                });
        command.addAll(List.of("-cp", absoluteClassPath(), WorkloadMain.class.getName(), workload.toString()));
        return new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectError(errors(directory).toFile())
                .start();
    }

    Path agent() throws IOException {
        if (!Files.isRegularFile(agent)) {
            throw new IOException(agent + " is missing: build it with mvn -DskipTests package, or give --agent");
        }
        return agent.toAbsolutePath();
    }

    boolean hasOtherAgent() {
        return otherAgent != null;
    }

    private Path otherAgent() throws IOException {
        if (otherAgent == null || !Files.isRegularFile(otherAgent)) {
            throw new IOException("the tool other-agent needs --other-agent with a jar that exists");
        }
        return otherAgent.toAbsolutePath();
    }

    private String agentArgument(Path jar) {
        List<String> options = new ArrayList<>(List.of("out=output/trace.jsonl", "quiet=true"));
        options.addAll(agentOptions);
        return "-javaagent:" + jar + "=" + String.join(",", options);
    }

    private static Path unpackProfiler(Path directory) throws IOException {
        String platform = System.getProperty("os.name").startsWith("Mac")
                ? "macos"
                : System.getProperty("os.arch").equals("aarch64") ? "linux-arm64" : "linux-x64";
        Path library = directory.resolve("libasyncProfiler.so").toAbsolutePath();
        try (InputStream packed = Launcher.class.getResourceAsStream("/" + platform + "/libasyncProfiler.so")) {
            if (packed == null) {
                throw new IOException("async-profiler has no library for " + platform + ": leave it out with --tools");
            }
            Files.copy(packed, library);
        }
        return library;
    }

    static String absoluteClassPath() {
        return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .map(entry -> new File(entry).getAbsolutePath())
                .collect(Collectors.joining(File.pathSeparator));
    }
}
