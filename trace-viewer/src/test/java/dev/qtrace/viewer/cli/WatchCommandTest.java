package dev.qtrace.viewer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.viewer.trace.read.RunningService;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WatchCommandTest {
    @TempDir
    Path folder;

    private Path trace;
    private RunningService service;

    @BeforeEach
    void start() {
        trace = folder.resolve("a.jsonl");
        service = new RunningService(trace);
    }

    @Test
    void aLongStallIsTwoLinesAndOneIncidentOfTheMinutesAroundItsStart() throws IOException {
        service.healthy(200).slow(100).nextSegment().slow(200).healthy(20).exit();

        List<String> log = replay();

        Path incident = onlyIncident();
        assertThat(log)
                .containsExactly(
                        "2026-01-01T00:03:20Z pid 2147480000 BEGAN critical: slow consumer on \"orders\","
                                + " in com.acme.Store.save(Store.java:88); see " + incident,
                        "2026-01-01T00:08:20Z pid 2147480000 ENDED slow consumer on \"orders\", after 300 s");
        assertThat(incident.resolve("report.txt"))
                .content()
                .contains("slow consumer", "Store.java:88")
                .doesNotContain("cut off");
        assertThat(incident.resolve("timeline.html")).content().startsWith("<!");
        JsonNode report = Outcome.of("report", "--json", incident.resolve("trace.jsonl.gz"))
                .json();
        assertThat(report.at("/findings/0/kind").asText()).isEqualTo("slow-consumer");
        // From 2m, the start of the window, to the first diagnosis a minute after the stall was found at 3m24s.
        assertThat(report.at("/queues/0/dequeued").asLong()).isBetween(80 * 400 + 64 * 40L, 81 * 400 + 64 * 40L);
    }

    @Test
    void withAShortHoldEachStallHasItsIncidentButABurstHasNoneAndABreathEndsNone() throws IOException {
        service.healthy(11)
                .slow(1)
                .healthy(18)
                .slow(10)
                .healthy(3)
                .slow(10)
                .healthy(15)
                .slow(5)
                .healthy(10);

        assertThat(replay("--hold", "5s"))
                .satisfiesExactly(
                        line -> assertThat(line).contains("00:00:30Z", "BEGAN"),
                        line -> assertThat(line).containsPattern("00:00:5[0-3]Z.*ENDED"),
                        line -> assertThat(line).contains("00:01:08Z", "BEGAN"),
                        line -> assertThat(line).containsPattern("00:01:1[0-3]Z.*ENDED"));
        assertThat(incidents()).hasSize(2);
    }

    @Test
    void aStallThatComesBackIsOneAlertWithACount() throws IOException {
        for (int episode = 0; episode < 12; episode++) {
            service.healthy(18).slow(2);
        }
        service.healthy(90).slow(5).healthy(5).exit();

        assertThat(replay())
                .satisfiesExactly(
                        line -> assertThat(line).contains("00:00:18Z", "BEGAN warning: slow consumer"),
                        line -> assertThat(line).contains("00:04:00Z", "ENDED").endsWith("after 222 s, 12 times"),
                        line -> assertThat(line).contains("00:05:30Z", "BEGAN"),
                        line -> assertThat(line).endsWith("ENDED slow consumer on \"orders\", after 5.0 s"));
        assertThat(incidents()).hasSize(2);
    }

    @Test
    void soAreEpisodesThatAreEachTooShortForOne() throws IOException {
        for (int episode = 0; episode < 50; episode++) {
            service.healthy(3).slow(1);
        }
        service.exit();

        assertThat(replay())
                .satisfiesExactly(
                        line -> assertThat(line).contains("BEGAN"),
                        line -> assertThat(line).endsWith("50 times"));
        onlyIncident();
    }

    @Test
    void anIncidentLeavesOutAnAftermathThatWouldDiluteItsFindingAway() throws IOException {
        service.healthy(3)
                .slow(1)
                .healthy(3)
                .slow(1)
                .healthy(3)
                .slow(1)
                .healthy(100)
                .exit();
        assertThat(Outcome.of("report", trace).text()).doesNotContain("WARNING", "CRITICAL");

        assertThat(replay().get(0)).contains("BEGAN");
        assertThat(Outcome.of("report", "--fail-on", "warning", onlyIncident().resolve("trace.jsonl.gz"))
                        .status())
                .isOne();
    }

    @Test
    void aConsumerThatWasSlowAndThenDiesIsANewAlert() {
        service.slow(10).consumerDies(10).exit();

        assertThat(replay())
                .filteredOn(line -> line.contains("BEGAN"))
                .satisfiesExactly(
                        line -> assertThat(line).contains("slow consumer"),
                        line -> assertThat(line).contains("dead consumer"));
    }

    @Test
    void anIgnoredFindingRaisesNothingAndIsCounted() throws IOException {
        service.slow(20).exit();
        Path known = Files.writeString(folder.resolve("known.txt"), "resource=orders");

        Outcome outcome =
                Outcome.of("watch", "--once", trace, "--incidents", folder.resolve("incidents"), "--ignore", known);

        assertThat(outcome.text()).isEmpty();
        assertThat(outcome.err()).containsOnlyOnce("--ignore hid 1 finding: slow consumer on \"orders\".");
        assertThat(incidents()).isEmpty();
    }

    @Test
    void aDeadConsumerStandsLongAfterItsDeathHasLeftTheWindow() throws IOException {
        service.healthy(10).consumerDies(300).exit();

        assertThat(replay())
                .satisfiesExactly(
                        line -> assertThat(line).contains("BEGAN critical: dead consumer", "Store.save"),
                        line -> assertThat(line)
                                .endsWith("ENDED dead consumer on \"orders\", with the trace, after 300 s"));
        onlyIncident();
    }

    @Test
    void soDoesADeadProducer() throws IOException {
        service.healthy(10).producerDies(300).exit();

        assertThat(replay())
                .satisfiesExactly(
                        line -> assertThat(line).contains("BEGAN critical: dead producer", "Api.parse"),
                        line -> assertThat(line).contains("00:05:10Z", "with the trace"));
        onlyIncident();
    }

    @Test
    void aRestartedWatchSavesNoStallTwiceEvenIfItsStartIsGone() throws IOException {
        service.healthy(10).slow(20).nextSegment().slow(20);
        replay();
        Files.writeString(onlyIncident().resolve("report.txt"), "as first saved");

        replay();
        Files.delete(trace);
        assertThat(replay().get(0)).endsWith("see " + onlyIncident());

        assertThat(onlyIncident().resolve("report.txt")).hasContent("as first saved");
    }

    @Test
    void theCapDeletesTheOldestIncidentsAndNothingElse() throws IOException {
        service.healthy(10).slow(5).healthy(70);
        replay();
        Path first = onlyIncident();
        Path notes = Files.writeString(first.resolve("notes.txt"), "mine");
        Path other = Files.createDirectory(first.resolveSibling("2025-kept"));
        Files.copy(first.resolve("timeline.html"), other.resolve("timeline.html"));
        long kilobytes = Files.size(other.resolve("timeline.html")) / 1024;
        service.slow(5).healthy(70).slow(5).healthy(70).slow(5);

        replay("--incidents-size", kilobytes * 5 / 2 + "k");

        assertThat(incidents().stream().filter(incident -> Files.exists(incident.resolve("timeline.html"))))
                .map(incident -> incident.getFileName().toString().replaceFirst("_slow.*", ""))
                .containsExactly("2025-kept", "2026-01-01_00-02-40", "2026-01-01_00-03-55");
        assertThat(first.toFile().list()).containsExactly(notes.getFileName().toString());
    }

    @Test
    void aFileThatIsNoTraceIsNamedAndTheOthersAreRead() throws IOException {
        service.slow(5).line("'type':'tick'").slow(1);
        Files.writeString(folder.resolve("log.jsonl"), "{\"level\":\"info\",\"message\":\"the service is up\"}\n");

        Outcome outcome = Outcome.of("watch", "--once", folder, "--incidents", folder.resolve("incidents"));

        assertThat(outcome.text()).contains("BEGAN");
        assertThat(outcome.err()).contains("log.jsonl is not a qtrace trace", "a.jsonl: skipped 1 damaged line");
    }

    @Test
    void badUsageGetsOneLine() throws IOException {
        Outcome.of("watch").isRefusal("PID|TRACE");
        Outcome.of("watch", folder.resolve("b.jsonl")).isRefusal("no such file");
        Outcome.of("watch", trace, "--listen", ":9464").isRefusal("':9464' is not an address");
        Outcome.of("watch", trace, "--listen", "127.0.0.1:70000").isRefusal("is not an address");
        Outcome.of("watch", trace, "--incidents", trace).isRefusal("a.jsonl is not a folder");
        Outcome.of("watch", trace, "--incidents-size", "lots").isRefusal("'lots' is not a size");
        Outcome.of("watch", trace, "--max-queues", "0").isRefusal("1 or more");
        Outcome.of("watch", trace, "--hold", "1s").isRefusal("5s or more");
        Outcome.of("watch", trace, "--agent", "detail=full").isRefusal("--agent goes with a PID");
        Outcome.of("watch", "--once", "2147480000").isRefusal("--once goes with a trace");
        Outcome.of("watch", "2147480000").isRefusal("no process has pid");
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String address = "127.0.0.1:" + taken.getLocalPort();
            Outcome.of("watch", trace, "--listen", address).isRefusal("cannot listen on " + address);
        }
    }

    /** The incidents are inside the folder that is watched, and must not be taken for traces. */
    private List<String> replay(Object... options) {
        Stream<Object> command = Stream.of("watch", "--once", folder, "--incidents", folder.resolve("incidents"));
        return Outcome.of(Stream.concat(command, Stream.of(options)).toArray())
                .text()
                .lines()
                .toList();
    }

    private List<Path> incidents() throws IOException {
        try (Stream<Path> incidents = Files.list(folder.resolve("incidents"))) {
            return incidents.sorted().toList();
        }
    }

    private Path onlyIncident() throws IOException {
        assertThat(incidents()).hasSize(1);
        return incidents().get(0);
    }
}
