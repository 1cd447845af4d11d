package dev.qtrace.watching;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Trace;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** The shipped configuration, rules and dashboard, against the real server. */
@Order(1)
class PrometheusIT {
    private static final Path SHIPPED = Built.ROOT.resolve("integrations/prometheus");
    private static final ObjectMapper JSON = new ObjectMapper();

    private String api;

    @BeforeEach
    void requirePrometheus() {
        if (!isOnPath("prometheus") || !isOnPath("promtool")) {
            String message = "The tests of the alert rules need prometheus and promtool on PATH.";
            assertThat(Boolean.getBoolean("qtrace.requirePrometheus"))
                    .as(message)
                    .isFalse();
            System.err.println("Skipped: " + message);
            abort(message);
        }
    }

    @Test
    void aStallFiresTheAlertWithItsCulpritUntilItEndsAndLeavesOneIncident() throws IOException {
        Path traces = Launch.newDirectory("watched");
        try (Fork service = Launch.program(Jvm.current(), Watch.PROGRAM)
                        .in(traces)
                        .quickStart()
                        .start();
                Watch watch = Watch.of(traces);
                Fork prometheus = startPrometheus(watch.address())) {
            service.awaitStdout("ready");
            Instant stalled = Instant.now();

            // One scrape that times out on a busy machine clears the alert for a while, so it is read only once.
            List<JsonNode> alerts = new ArrayList<>();
            prometheus.await("the alert", () -> alerts.addAll(stalls()));

            assertThat(Duration.between(stalled, Instant.now())).isLessThan(Duration.ofSeconds(30));
            assertThat(alerts).singleElement().satisfies(alert -> {
                assertThat(alert.at("/state").asText()).isEqualTo("firing");
                assertThat(alert.at("/labels/severity").asText()).isEqualTo("critical");
                assertThat(alert.at("/labels/pid").asLong()).isEqualTo(service.pid());
                assertThat(alert.at("/annotations/summary").asText())
                        .isEqualTo("slow-consumer on \"orders\", in " + Watch.PROGRAM + ".saveOrder");
            });
            Instant firing = Instant.now();
            Files.writeString(traces.resolve("metrics.txt"), watch.metrics());

            service.send("mend");
            Launch.command("sh", "-c", "promtool check metrics < metrics.txt")
                    .in(traces)
                    .run()
                    .succeeded();
            watch.fork().awaitStdout("ENDED");
            prometheus.await("the alert to clear", () -> stalls().isEmpty());

            assertThat(service.isAlive()).isTrue();
            assertThatEveryQueryReturnsData(firing);
            assertThat(watch.fork().signal("TERM").succeeded().stdout().lines())
                    .satisfiesExactly(
                            line -> assertThat(line).contains("BEGAN critical: slow consumer"),
                            line -> assertThat(line).contains("ENDED slow consumer"));
            File[] incidents = watch.fork()
                    .directory()
                    .resolve("qtrace-incidents")
                    .toFile()
                    .listFiles();
            assertThat(incidents).hasSize(1);
            assertThat(incidents[0].list()).containsExactlyInAnyOrder("trace.jsonl.gz", "report.txt", "timeline.html");
            assertThat(Trace.read(incidents[0].toPath().resolve("trace.jsonl.gz"))
                            .has("sample"))
                    .isTrue();
        }
    }

    @Test
    void promtoolAcceptsTheRulesAndTheyTellOfAPausedJvmAndOfNone() {
        Launch.command("promtool", "check", "config", SHIPPED.resolve("prometheus.yml"))
                .run()
                .succeeded();
        Launch.command("promtool", "test", "rules", Built.ROOT.resolve("end-to-end/src/test/resources/alerts-test.yml"))
                .run()
                .succeeded();
    }

    private void assertThatEveryQueryReturnsData(Instant firing) throws IOException {
        JsonNode dashboard = JSON.readTree(SHIPPED.resolve("dashboard.json").toFile());
        List<String> panels = dashboard.findValuesAsText("expr");
        assertThat(panels).hasSizeGreaterThanOrEqualTo(dashboard.path("panels").size());
        for (String query : panels) {
            JsonNode series = get("query_range?step=1&start=" + firing + "&end=" + Instant.now() + "&query="
                            + encode(query))
                    .path("result");
            assertThat(series.findValues("values").toString()).as(query).containsPattern(",\"\\d");
        }
        for (JsonNode variable : dashboard.at("/templating/list")) {
            if (variable.path("type").asText().equals("query")) {
                String query = variable.path("query").asText();
                String selector = query.substring("label_values(".length(), query.lastIndexOf(','));
                String label = query.substring(query.lastIndexOf(' ') + 1, query.length() - 1);
                assertThat(get("label/" + label + "/values?match%5B%5D=" + encode(selector)))
                        .as(query)
                        .isNotEmpty();
            }
        }
    }

    /** With Grafana's variables at their defaults. */
    private static String encode(String query) {
        return URLEncoder.encode(
                query.replace("$__rate_interval", "1m").replaceAll("\\$(instance|pid|queue)", ".*"), UTF_8);
    }

    private Fork startPrometheus(String target) throws IOException {
        Path folder = Launch.newDirectory("prometheus");
        Files.copy(SHIPPED.resolve("alerts.yml"), folder.resolve("alerts.yml"));
        String shipped = Files.readString(SHIPPED.resolve("prometheus.yml"));
        assertThat(shipped).contains("127.0.0.1:9464");
        Files.writeString(
                folder.resolve("prometheus.yml"),
                shipped.replace("127.0.0.1:9464", target).replace("scrape_interval: 5s", "scrape_interval: 500ms"));
        String address;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            address = "127.0.0.1:" + free.getLocalPort();
        }
        api = "http://" + address + "/api/v1/";
        return Launch.command(
                        "prometheus",
                        "--config.file=prometheus.yml",
                        "--storage.tsdb.path=data",
                        // It then asks for protobuf first.
                        "--enable-feature=native-histograms",
                        "--web.listen-address=" + address)
                .in(folder)
                .start();
    }

    private List<JsonNode> stalls() {
        return get("alerts")
                .path("alerts")
                .valueStream()
                .filter(alert -> alert.at("/labels/alertname").asText().equals("QtraceStall"))
                .toList();
    }

    private JsonNode get(String request) {
        try {
            return JSON.readTree(Watch.get(api + request)).path("data");
        } catch (JsonProcessingException e) {
            throw new AssertionError(request, e);
        }
    }

    private static boolean isOnPath(String program) {
        return Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
    }
}
