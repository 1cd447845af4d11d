package dev.qtrace.viewer.cli.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.render.metrics.MetricsServer;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.report.Ignores;
import dev.qtrace.viewer.trace.read.RunningService;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WatcherTest {
    private static final String ORDERS = "{pid=\"2147480000\",queue=\"orders\"}";

    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();
    private Path incidents;
    private Watcher watcher;
    private TraceScan scan;
    private MetricsServer server;

    @BeforeEach
    void start() {
        Terminal terminal = Terminal.plain(new PrintWriter(out), new PrintWriter(err));
        incidents = folder.resolve("incidents");
        watcher = new Watcher(new Settings(
                new IncidentFolder(incidents, 1 << 30, List.of()), 3, Duration.ofMinutes(1), Ignores.NONE, terminal));
        scan = new TraceScan(folder, terminal::tell);
        server = new MetricsServer(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), watcher::metrics);
    }

    @AfterEach
    void stop() {
        server.close();
        watcher.close();
    }

    @Test
    void totalsAreExactAcrossWindowsAndSegmentsAndARestartTakesTheLabelsOver() {
        Path file = folder.resolve("a.jsonl");
        new RunningService(file, 0, "web").healthy(130).nextSegment().slow(8);

        await(() -> assertThat(scrape())
                .contains(
                        "qtrace_queue_depth" + ORDERS + " 16.0",
                        "qtrace_queue_capacity" + ORDERS + " 16.0",
                        "qtrace_queue_enqueued_total" + ORDERS + " 52320.0",
                        "qtrace_queue_dequeued_total" + ORDERS + " 52320.0",
                        "qtrace_queue_failed_offers_total" + ORDERS + " 0.0",
                        "qtrace_queue_time_in_queue_seconds_count" + ORDERS + " 52320",
                        "qtrace_queue_time_in_queue_seconds_bucket" + ORDERS.replace("}", ",le=\"0.25\"}") + " 52000",
                        "qtrace_finding{culprit=\"com.acme.Store.save\",kind=\"slow-consumer\",pid=\"2147480000\","
                                + "queue=\"orders\",severity=\"critical\"} 1.0")
                .anyMatch(line -> line.matches("qtrace_queue_wait_seconds_total.*reason=\"full\"} 7\\.6[78].*")));

        new RunningService(file, 1, "web").healthy(3);

        await(() -> assertThat(scrape())
                .contains("qtrace_queue_enqueued_total" + ORDERS + " 1200.0")
                .noneMatch(line -> line.startsWith("qtrace_finding")));
    }

    @Test
    void namesStayTextAndStableAndThoseBeyondTheCapAreSummed() {
        RunningService service = new RunningService(folder.resolve("a.jsonl"));
        List<String> names = List.of("say \"hi\"\n\\", "qtp1234567", "qtp7654321", "spare", "reserve", "unused");
        for (int id = 2; id < 8; id++) {
            service.queue(id, names.get(id - 2))
                    .line(
                            "'type':'interval','queue':%d,'start':0,'duration':1,'enqueued':%d,'depth':0",
                            id, 70 - 10 * id);
        }
        service.healthy(1);

        await(() -> assertThat(scrape())
                .filteredOn(line -> line.startsWith("qtrace_queue_enqueued_total"))
                .map(line -> line.substring(line.indexOf("queue=")))
                .containsExactlyInAnyOrder(
                        "queue=\"orders\"} 400.0",
                        "queue=\"say \\\"hi\\\"\\\\n\\\\\"} 50.0",
                        "queue=\"qtp#\"} 70.0",
                        "queue=\"other\"} 30.0"));
    }

    @Test
    void aStalledQueueTakesTheRowOfAPoolThatHasEnded() {
        RunningService service = new RunningService(folder.resolve("a.jsonl"));
        for (int id = 2; id < 5; id++) {
            service.queue(id, "pool-" + id)
                    .line(
                            "'type':'interval','queue':%d,'start':0,'duration':1,'enqueued':9000,'dequeued':9000,'depth':0",
                            id);
        }
        service.idle(4);
        await(() -> assertThat(scrape()).anyMatch(line -> line.contains("pool-4")));

        service.slow(10);

        await(() -> assertThat(scrape()).contains("qtrace_queue_depth" + ORDERS + " 16.0"));
    }

    @Test
    void aStallThatComesBackKeepsItsLabelsAndIsCounted() {
        RunningService service =
                new RunningService(folder.resolve("a.jsonl")).healthy(6).slow(2).healthy(10);
        service.slow(4).healthy(11).slow(3);

        await(() -> assertThat(scrape())
                .filteredOn(line -> line.startsWith("qtrace_finding_occurrences"))
                .singleElement()
                .asString()
                .endsWith("severity=\"warning\"} 3.0"));
    }

    @Test
    void onlyAPoolHasATaskLatency() {
        new RunningService(folder.resolve("a.jsonl"))
                .queue(2, "mailer")
                .line("'type':'interval','queue':2,'start':0,'duration':1,'enqueued':8,'dequeued':8,'depth':0")
                .line(
                        "'type':'task','queue':2,'thread':2,'start':0,'queuedNanos':100000000,'duration':400000000,'weight':8")
                .healthy(1);

        String mailer = ORDERS.replace("orders", "mailer");
        await(() -> assertThat(scrape())
                .filteredOn(line -> line.matches("qtrace_pool_task_latency_seconds_(sum|count).*"))
                .containsExactly(
                        "qtrace_pool_task_latency_seconds_count" + mailer + " 8",
                        "qtrace_pool_task_latency_seconds_sum" + mailer + " 4.0"));
    }

    @Test
    void aScraperThatPrefersProtobufGetsTextWhileOtherClientsStall() throws IOException {
        new RunningService(folder.resolve("a.jsonl")).healthy(1);
        await(() -> assertThat(scrape()).isNotEmpty());
        URI url = URI.create(server.url());
        List<Socket> stalled = new ArrayList<>();
        try {
            for (int client = 0; client < 8; client++) {
                stalled.add(new Socket(url.getHost(), url.getPort()));
                stalled.get(client).getOutputStream().write("GET /metrics HTTP/1.1\r\n".getBytes(UTF_8));
            }
            URLConnection scraper = url.toURL().openConnection();
            scraper.setRequestProperty(
                    "Accept",
                    "application/vnd.google.protobuf;proto=io.prometheus.client.MetricFamily;encoding=delimited,text/plain;q=0.5");
            scraper.setRequestProperty("Accept-Encoding", "gzip");

            assertThat(new GZIPInputStream(scraper.getInputStream()))
                    .asString(UTF_8)
                    .contains("qtrace_queue_depth");
            assertThat(scraper.getContentType()).startsWith("text/plain; version=0.0.4");
            for (Socket client : stalled) {
                client.getOutputStream().write("\r\n".getBytes(UTF_8));
                assertThat(client.getInputStream().readNBytes(12))
                        .as("was not hung up on first")
                        .asString(UTF_8)
                        .isEqualTo("HTTP/1.1 200");
            }
        } finally {
            for (Socket client : stalled) {
                client.close();
            }
        }
    }

    @Test
    void jvmsWithOnePidAreToldApartByTheirHosts() {
        new RunningService(folder.resolve("a.jsonl"), 0, "web-1").healthy(1);
        new RunningService(folder.resolve("b.jsonl"), 1, "web-2").healthy(2);

        await(() -> assertThat(scrape())
                .contains(
                        "qtrace_queue_enqueued_total{pid=\"2147480000@web-1\",queue=\"orders\"} 400.0",
                        "qtrace_queue_enqueued_total{pid=\"2147480000@web-2\",queue=\"orders\"} 800.0"));
    }

    @Test
    void anIncidentThatCannotBeWrittenIsSavedLaterAndTheAlertDoesNotWait() throws IOException {
        Files.writeString(incidents, "in the way");
        RunningService service = new RunningService(folder.resolve("a.jsonl")).slow(100);

        await(() -> assertThat(scrape()).anyMatch(line -> line.startsWith("qtrace_finding")));
        assertThat(out.toString()).contains("BEGAN").doesNotContain("see ");
        assertThat(err.toString()).containsOnlyOnce("the incident is not saved yet");

        Files.delete(incidents);
        service.slow(20);

        await(() -> assertThat(err.toString()).contains("after all"));
        assertThat(incidents.toFile().listFiles())
                .singleElement()
                .satisfies(incident -> assertThat(incident.list())
                        .containsExactlyInAnyOrder("trace.jsonl.gz", "report.txt", "timeline.html"));
    }

    @Test
    void aQueueThatIsRenamedDuringAStallKeepsItsAlarm() {
        new RunningService(folder.resolve("a.jsonl"))
                .slow(10)
                .queue(1, "inbox")
                .slow(20)
                .exit();

        await(() -> assertThat(out.toString()).contains("with the trace"));

        assertThat(out.toString()).containsOnlyOnce("BEGAN").containsOnlyOnce("ENDED");
    }

    @Test
    void aDeadlockFromBeforeTheAttachIsOneAlarmInWhateverOrderItsThreadsAreDefinedAgain() {
        String lock = "'type':'blocker','id':%d,'kind':'lock','class':'Lock','time':0,'path':%s";
        String stay = "'type':'stay','thread':%d,'start':0,'duration':1,'state':'WAITING','stack':%d,'on':%d,"
                + "'owner':%d,'open':true,'beforeAttach':true";
        new RunningService(folder.resolve("a.jsonl"))
                .line("'type':'thread','id':3,'name':'payer'")
                .line("'type':'thread','id':4,'name':'payee'")
                .line(lock, 7, "\"Bank.left\"")
                .line(lock, 8, "\"Bank.right\"")
                .line(stay, 3, 5, 7, 4)
                .line(stay, 4, 1, 8, 3)
                .healthy(10)
                .line("'type':'thread','id':3,'name':'payer'")
                .healthy(190)
                .exit();

        await(() -> assertThat(out.toString()).contains("with the trace"));

        assertThat(out.toString()).containsOnlyOnce("BEGAN").contains("deadlock on \"Bank.left\"");
    }

    @ParameterizedTest
    @CsvSource({"10, inbox", "20, orders"})
    void afterAnAttachTheFirstAlarmWaitsAWhileForTheSurveysNames(int surveySeconds, String name) throws IOException {
        Path file = folder.resolve("a.jsonl");
        new RunningService(file)
                .slow(surveySeconds)
                .queue(1, "inbox")
                .line("'type':'survey','time':0,'duration':1,'objects':9,'complete':true")
                .slow(3)
                .exit();
        Files.writeString(file, Files.readString(file).replaceFirst("\"pid\"", "\"attached\":true,$0"));

        await(() -> assertThat(out.toString()).contains("with the trace"));

        assertThat(out.toString()).containsOnlyOnce("BEGAN").contains("slow consumer on \"" + name + "\", in");
    }

    private void await(ThrowingRunnable state) {
        Awaitility.await()
                .pollDelay(Duration.ZERO)
                .atMost(Duration.ofMinutes(2))
                .untilAsserted(() -> {
                    watcher.takeUp(scan, false);
                    state.run();
                });
    }

    private List<String> scrape() throws IOException {
        try (InputStream metrics = URI.create(server.url()).toURL().openStream()) {
            return new String(metrics.readAllBytes(), UTF_8).lines().toList();
        }
    }
}
