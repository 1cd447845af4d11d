package dev.qtrace.spark;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Runs the job once on two executor processes, through a file system that is not the local one. */
class FleetJobIT {
    private static final int TRACES = Integer.getInteger("qtrace.traces", 24);
    private static final ObjectMapper JSON = new ObjectMapper();

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    static Path folder;

    private static String summary;
    private static String expectedSummary;
    private static JsonNode expected;

    @BeforeAll
    static void runTheJobAndTheViewer() throws Exception {
        Path fleet = Files.createDirectory(folder.resolve("fleet"));
        SampleFleet.write(fleet, TRACES, folder);
        String whole = Files.readString(fleet.resolve("zone-0/pod.1000.jsonl"));
        Files.writeString(fleet.resolve("zone-0/pod.1000.jsonl"), whole.replaceFirst("\n", "\nnot json\n"));
        String viewer = Fork.ROOT.resolve("trace-viewer/target/qtrace.jar").toString();
        expectedSummary =
                Fork.java(fleet, List.of("-jar", viewer, "report", "")).succeeded();
        expected = JSON.readTree(Fork.java(fleet, List.of("-jar", viewer, "report", "--json", ""))
                .succeeded());

        Files.createFile(fleet.resolve("empty.jsonl"));
        Files.writeString(fleet.resolve("zone-0/log.jsonl"), "{\"level\":\"INFO\"}\n");
        Files.writeString(fleet.resolve("zone-1/twice.jsonl"), whole + whole);
        Files.writeString(fleet.resolve("notes.txt"), "not named as a trace");
        long start = System.nanoTime();
        summary = Fork.submit(
                        folder,
                        "local-cluster[2,1,1024]",
                        List.of(
                                "spark.hadoop.fs.viewfs.mounttable.store.link./traces=" + fleet.toUri(),
                                "spark.scheduler.minRegisteredResourcesRatio=1",
                                "spark.scheduler.maxRegisteredResourcesWaitingTime=10min",
                                "spark.cores.max=2",
                                "spark.eventLog.enabled=true",
                                "spark.eventLog.compress=false",
                                "spark.eventLog.rolling.enabled=false",
                                "spark.eventLog.dir=" + Files.createDirectory(folder.resolve("events"))),
                        "viewfs://store/traces",
                        "out")
                .succeeded();
        System.out.printf("The job took %.0f s for %d traces.%n", (System.nanoTime() - start) / 1e9, TRACES);
    }

    @Test
    void theFindingsAreThoseOfTheViewer() throws Exception {
        Map<Integer, JsonNode> idInTrace = new HashMap<>();
        expected.get("queues").forEach(queue -> idInTrace.put(queue.get("id").asInt(), queue.get("idInTrace")));
        List<JsonNode> wanted = new ArrayList<>();
        for (JsonNode finding : expected.get("findings")) {
            ObjectNode copy = finding.deepCopy();
            copy.set("queue", idInTrace.get(finding.get("queue").asInt()));
            var consequences = copy.putArray("consequences");
            finding.get("consequences").forEach(id -> consequences.add(idInTrace.get(id.asInt())));
            wanted.add(withoutNulls(copy));
        }

        assertThat(wanted)
                .extracting(finding -> finding.get("kind").asText())
                .contains("slow-consumer", "deadlock", "dead-consumer", "pool-starvation");
        assertThat(rows("* EXCLUDE (traceId, rank)", "findings")).containsExactlyInAnyOrderElementsOf(wanted);
    }

    @Test
    void theQueuesAreThoseOfTheViewer() throws Exception {
        List<JsonNode> wanted = new ArrayList<>();
        for (JsonNode queue : expected.get("queues")) {
            ObjectNode copy = queue.deepCopy();
            copy.set("id", copy.remove("idInTrace"));
            wanted.add(withoutNulls(copy));
        }

        assertThat(wanted).hasSizeGreaterThanOrEqualTo(TRACES);
        assertThat(rows("* EXCLUDE (traceId)", "queues")).containsExactlyInAnyOrderElementsOf(wanted);
    }

    @Test
    void theSummaryIsThatOfTheViewer() {
        assertThat(summary).startsWith(expectedSummary).contains("解析", "Not read: empty.jsonl is empty");
    }

    @Test
    void aDamagedTraceIsARowWithItsReason() throws Exception {
        List<JsonNode> traces = rows("trace, error, damagedLines", "traces");

        assertThat(traces).hasSize(TRACES + 3);
        assertThat(traces.stream()
                        .filter(row -> row.has("error"))
                        .map(row -> row.get("error").asText()))
                .containsExactlyInAnyOrder(
                        "empty.jsonl is empty",
                        "zone-0/log.jsonl is not a qtrace trace: its first line is not a header",
                        "zone-1/twice.jsonl repeats segment 0 of its trace; keep one copy of each");
        assertThat(traces.stream().filter(row -> row.path("damagedLines").asInt() > 0))
                .extracting(row -> row.get("trace").asText())
                .containsExactly("zone-0/pod.1000.jsonl");
    }

    @Test
    void eachTraceWithItsSegmentsIsOneTaskAndBothExecutorsWork() throws Exception {
        Map<Integer, List<String>> executorsByStage = new HashMap<>();
        try (Stream<Path> logs = Files.list(folder.resolve("events"))) {
            Path log = logs.filter(file -> file.getFileName().toString().startsWith("app-"))
                    .findFirst()
                    .orElseThrow();
            for (String line : Files.readAllLines(log)) {
                JsonNode event = JSON.readTree(line);
                if (event.get("Event").asText().equals("SparkListenerTaskEnd")) {
                    executorsByStage
                            .computeIfAbsent(event.get("Stage ID").asInt(), stage -> new ArrayList<>())
                            .add(event.at("/Task Info/Executor ID").asText());
                }
            }
        }

        assertThat(folder.resolve("fleet")).isDirectoryRecursivelyContaining("glob:**/pod.*.1.jsonl");
        assertThat(executorsByStage.values())
                .filteredOn(tasks -> tasks.size() >= TRACES)
                .singleElement()
                .satisfies(tasks -> assertThat(tasks).hasSize(TRACES + 3).containsOnly("0", "1"));
    }

    @Test
    void earlierTablesAreKeptUnlessOverwriteIsGiven() throws Exception {
        Fork again = Fork.submit(folder, "local[1]", List.of(), "fleet", "out");

        assertThat(again.status()).isEqualTo(2);
        assertThat(again.err()).contains("qtrace: out/traces exists; name another OUTPUT, or give --overwrite");
    }

    @Test
    void everyClassInTheJarIsUnderOurNameSoThatNoneMeetsSparks() throws Exception {
        try (JarFile jar = new JarFile("target/qtrace-spark.jar")) {
            assertThat(jar.stream().map(JarEntry::getName).filter(name -> name.endsWith(".class")))
                    .isNotEmpty()
                    .allMatch(name -> name.startsWith("dev/qtrace/"));
        }
    }

    /** Read by DuckDB, so by something other than what wrote them. */
    private static List<JsonNode> rows(String columns, String table) throws Exception {
        List<JsonNode> rows = new ArrayList<>();
        String from = "'" + folder.resolve("out").resolve(table) + "/*.parquet'";
        try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
                Statement statement = connection.createStatement();
                ResultSet result = statement.executeQuery(
                        "SELECT to_json(t)::VARCHAR FROM (SELECT " + columns + " FROM " + from + ") t")) {
            while (result.next()) {
                rows.add(withoutNulls(JSON.readTree(result.getString(1))));
            }
        }
        return rows;
    }

    /** A table has no way to tell a field that is null from one that is left out. */
    private static JsonNode withoutNulls(JsonNode node) {
        if (node instanceof ObjectNode object) {
            object.properties().removeIf(field -> field.getValue().isNull());
        }
        node.forEach(FleetJobIT::withoutNulls);
        return node;
    }
}
