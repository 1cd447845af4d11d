package dev.qtrace.benchmarks.survey;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.tools.attach.VirtualMachine;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Attaches to a JVM with a very large heap, and prints what the survey found and what it cost. */
@Command(
        name = "LargeHeap",
        sortOptions = false,
        description = "Surveys a JVM that holds many objects and one stalled queue.")
public final class LargeHeap implements Callable<Integer> {
    private static final Pattern PAUSE = Pattern.compile("Safepoint \"(\\w+)\".*Total: (\\d+) ns");
    private static final ObjectMapper JSON = new ObjectMapper();

    @Option(names = "--millions", paramLabel = "N", description = "Of live objects. Default: 50.")
    private int millions = 50;

    @Option(names = "--agent", paramLabel = "JAR", description = "Default: ${DEFAULT-VALUE}.")
    private Path agent = Path.of("agent", "target", "qtrace-agent.jar");

    @Option(names = "--jdk", paramLabel = "HOME", description = "17 or later. Default: this one.")
    private Path jdk = Path.of(System.getProperty("java.home"));

    @Option(names = "--jvm-arg", paramLabel = "ARG", description = "An argument for that JVM; repeatable.")
    private List<String> jvmArguments = new ArrayList<>();

    @Option(names = "--help", usageHelp = true, description = "Shows this help.")
    boolean help;

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new LargeHeap()).execute(arguments));
    }

    @Override
    public Integer call() throws Exception {
        if (!Files.isRegularFile(agent)) {
            System.err.println(agent + " is missing: build it with mvn -DskipTests package, or give --agent");
            return 2;
        }
        Path directory = Files.createTempDirectory("qtrace-benchmark-");
        Path trace = directory.resolve("trace.jsonl");
        Path log = directory.resolve("safepoints.log");
        Process process = start(log);
        try (BufferedReader lines = process.inputReader(StandardCharsets.UTF_8)) {
            long heapBefore = Long.parseLong(lines.readLine());
            int pausesBefore = Files.readAllLines(log).size();
            VirtualMachine target = VirtualMachine.attach(Long.toString(process.pid()));
            target.loadAgent(agent.toAbsolutePath().toString(), "quiet=true,out=" + trace);
            target.detach();
            List<JsonNode> records = awaitSurvey(trace, process);
            List<String> pauses = Files.readAllLines(log);
            process.getOutputStream().close();
            long allocated = Long.parseLong(lines.readLine());
            long kept = Long.parseLong(lines.readLine()) - heapBefore;
            return print(records, pauses.subList(pausesBefore, pauses.size()), heapBefore, allocated, kept);
        } finally {
            process.destroyForcibly().waitFor();
            for (File file : directory.toFile().listFiles()) {
                Files.delete(file.toPath());
            }
            Files.delete(directory);
        }
    }

    private Process start(Path log) throws IOException {
        String heap = (millions * 60 + 512) + "m";
        List<String> command =
                new ArrayList<>(List.of(jdk.resolve("bin/java").toString(), "-Xms" + heap, "-Xmx" + heap));
        command.addAll(List.of("-XX:+EnableDynamicAgentLoading", "-Xlog:safepoint:file=" + log));
        command.addAll(jvmArguments);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Hoarder.class.getName(), "" + millions));
        return new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }

    private static List<JsonNode> awaitSurvey(Path trace, Process process) throws IOException, InterruptedException {
        while (process.isAlive()) {
            String text = Files.readString(trace);
            text = text.substring(0, text.lastIndexOf('\n') + 1);
            // A queue that was found is defined with its first interval, which can come after the survey's own record.
            int survey = text.indexOf("{\"type\":\"survey\"");
            if (survey >= 0 && text.indexOf("{\"type\":\"tick\"", survey) >= 0) {
                return JSON.readerFor(JsonNode.class).<JsonNode>readValues(text).readAll();
            }
            Thread.sleep(100);
        }
        throw new IOException("the JVM ended before its survey did");
    }

    private int print(List<JsonNode> records, List<String> pauses, long heap, long allocated, long kept) {
        JsonNode survey = records.stream()
                .filter(record -> record.get("type").asText().equals("survey"))
                .findFirst()
                .orElseThrow();
        boolean found =
                records.stream().anyMatch(record -> record.path("path").asText().equals("Exports.waiting"));
        long longest = 0;
        String cause = "none";
        for (String line : pauses) {
            Matcher pause = PAUSE.matcher(line);
            if (pause.find() && Long.parseLong(pause.group(2)) > longest) {
                longest = Long.parseLong(pause.group(2));
                cause = pause.group(1);
            }
        }
        System.out.printf(
                Locale.ROOT,
                "live heap: %d million objects, %.0f MB%nstalled queue found: %s%n"
                        + "survey: %,d objects, %.0f ms of CPU, %.0f ms%nlongest pause since the attach: %.1f ms (%s)%n"
                        + "allocated by the survey: %.1f MB%nheap kept while tracing: %.1f MB%n",
                millions,
                heap / 1e6,
                found ? "yes" : "NO",
                survey.get("objects").asLong(),
                survey.get("cpuNanos").asLong() / 1e6,
                survey.get("duration").asLong() / 1e6,
                longest / 1e6,
                cause,
                allocated / 1e6,
                kept / 1e6);
        return found && longest < 50e6 && allocated + kept < 64e6 ? 0 : 1;
    }
}
