package dev.qtrace.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPOutputStream;

/** Any number of traces, made of real traces of the samples: plain, compressed, in segments, and cut off. */
final class SampleFleet {
    private static final List<String> SAMPLES =
            List.of("slow-consumer", "deadlock", "dead-consumer", "pool-starvation", "backlog --healthy");

    private SampleFleet() {}

    static void write(Path fleet, int count, Path scratch) throws Exception {
        List<List<String>> recorded = new ArrayList<>();
        for (String sample : SAMPLES) {
            recorded.add(record(sample, Files.createDirectory(scratch.resolve("sample-" + recorded.size()))));
        }
        Random random = new Random(1);
        for (int index = 0; index < count; index++) {
            List<String> segments = new ArrayList<>(recorded.get(index % recorded.size()));
            String identity = "\"traceId\":\"trace-" + index + "\"";
            segments.replaceAll(text -> text.replaceFirst("\"traceId\":\"\\w+\"", identity));
            segments.replaceAll(text -> text.replace("parsed\"", "解析\""));
            if (index % 3 == 2) {
                String last = segments.remove(segments.size() - 1);
                int header = last.indexOf('\n') + 1;
                segments.add(last.substring(0, header + random.nextInt(last.length() - header)));
            }
            // A number before the extension, as a segment has.
            Path folder = Files.createDirectories(fleet.resolve("zone-" + index % 2));
            for (int segment = 0; segment < segments.size(); segment++) {
                String name = "pod." + (1000 + index) + (segment == 0 ? "" : "." + segment) + ".jsonl";
                write(folder.resolve(index % 4 == 3 ? name + ".gz" : name), segments.get(segment));
            }
        }
    }

    private static List<String> record(String sample, Path folder) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                "-javaagent:" + Fork.ROOT.resolve("agent/target/qtrace-agent.jar") + "=out=t.jsonl,maxSize=400k",
                "-jar",
                Fork.ROOT.resolve("samples/target/qtrace-samples.jar").toString()));
        command.addAll(List.of(sample.split(" ")));
        Fork.java(folder, command).succeeded();
        List<String> segments = new ArrayList<>(List.of(Files.readString(folder.resolve("t.jsonl"))));
        while (Files.exists(folder.resolve("t." + segments.size() + ".jsonl"))) {
            segments.add(Files.readString(folder.resolve("t." + segments.size() + ".jsonl")));
        }
        return segments;
    }

    private static void write(Path file, String text) throws IOException {
        try (OutputStream raw = Files.newOutputStream(file);
                OutputStream out = file.toString().endsWith(".gz") ? new GZIPOutputStream(raw) : raw) {
            out.write(text.getBytes(UTF_8));
        }
    }
}
