package dev.qtrace.viewer.cli;

import static dev.qtrace.viewer.model.BlockedTraces.calm;
import static dev.qtrace.viewer.model.BlockedTraces.heldLock;
import static dev.qtrace.viewer.model.BlockedTraces.limited;
import static dev.qtrace.viewer.model.BlockedTraces.silentPeer;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.viewer.model.SmallTrace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BlockersInEveryOutputTest {
    private static final String UNEXPLAINED =
            "importer: 8.0 s in network I/O, at com.acme.Prices.download(Prices.java:7)";

    @TempDir
    Path folder;

    private int traces;

    /** Each has an id of its own, or several would be read as one. */
    private Path write(SmallTrace trace) throws IOException {
        Path file = trace.writeTo(folder.resolve("jvm" + ++traces + ".jsonl"));
        return Files.writeString(
                file, Files.readString(file).replace("\"traceId\":\"t\"", "\"traceId\":\"t" + traces + "\""));
    }

    @Test
    void theReportNamesTheBlockerAndItsJsonHasTheChain() throws IOException {
        Path trace = write(heldLock("Store.lock"));

        assertThat(Outcome.of("report", trace).text())
                .contains("lock contention on \"Store.lock\" (ReentrantLock)", "Store.flush");
        JsonNode json = Outcome.of("report", trace, "--json").json();
        assertThat(Stream.of(
                                "/blockers/0/id",
                                "/blockers/0/kind",
                                "/blockers/0/name",
                                "/blockers/0/waitNanos",
                                "/findings/0/queue",
                                "/findings/0/blocker",
                                "/findings/0/chain/0/threads/1",
                                "/findings/0/chain/0/method",
                                "/findings/0/chain/0/waitsOn")
                        .map(field -> json.at(field).asText()))
                .containsExactly(
                        "9",
                        "lock",
                        "Store.lock",
                        "16300000000",
                        "null",
                        "9",
                        "web-2",
                        "com.acme.Api.get",
                        "Store.lock");
        assertThat(json.get("unexplained")).isEmpty();
    }

    @Test
    void aSemaphoreReadsAsPermitsAndCanBeSelected() throws IOException {
        Path trace = write(limited());

        assertThat(Outcome.of("report", trace).words())
                .contains("PERMITS FREE TAKEN/s REFUSED/s", "slots semaphore 0 1 of 4 20 0")
                .containsOnlyOnce("slots");
        assertThat(Outcome.of("report", trace, "--queue", "slots").words())
                .contains("1 of 4")
                .doesNotContain("mails");
        assertThat(Outcome.of("top", trace).words()).contains("slots semaphore 0 1 of 4 20 0");
    }

    @Test
    void anUnexplainedWaitIsToldInPlaceOfAnAllClear() throws IOException {
        Path trace = write(silentPeer());
        Path calm = write(calm());

        assertThat(List.of(
                        Outcome.of("report", trace),
                        Outcome.of("top", trace),
                        Outcome.of("diff", calm, trace),
                        Outcome.of("report", calm, trace)))
                .allSatisfy(outcome -> assertThat(outcome.text().replaceAll("\\s+", " "))
                        .contains("No cause found", "UNEXPLAINED", UNEXPLAINED)
                        .doesNotContain("No stall"));
        JsonNode wait = Outcome.of("report", trace, "--json").json().at("/unexplained/0");
        assertThat(Stream.of("/threads/0", "/method", "/waitsOn", "/waitNanos")
                        .map(field -> wait.at(field).asText()))
                .containsExactly("importer", "com.acme.Prices.download", "network I/O", "8000000000");
        assertThat(Outcome.of("export", trace, "--format", "perfetto").text()).contains(UNEXPLAINED);
    }

    @Test
    void aTraceThatSawNothingIsNoAllClear() throws IOException {
        Path empty = write(new SmallTrace(0));
        Path calm = write(calm());

        assertThat(List.of(
                        Outcome.of("report", empty),
                        Outcome.of("top", empty),
                        Outcome.of("diff", calm, empty),
                        Outcome.of("report", calm, empty)))
                .allSatisfy(outcome -> assertThat(outcome.text())
                        .contains("Nothing was recorded")
                        .doesNotContain("No stall"));
    }

    @Test
    void theReportSaysWhenTheSurveyRanOutOfBudget() throws IOException {
        Path trace = write(calm().add("survey", "time", 900, "duration", 800, "objects", 250_000));

        assertThat(Outcome.of("report", trace).text()).contains("ran out of its budget after 250,000 objects");
    }

    @Test
    void anAttachGivesNoAllClearUntilTheHeapIsSurveyedInFull() throws IOException {
        SmallTrace attached = SmallTrace.attached(3_000);
        attached.queue("calm").until(3_000, 1, 1);
        assertThat(Outcome.of("report", write(attached)).words())
                .startsWith("No cause found in 1 queue over 3.0 s, but the heap was not surveyed in full.");

        attached.add("survey", "time", 900, "duration", 800, "objects", 250_000);
        assertThat(Outcome.of("report", write(attached)).words()).startsWith("No cause found");

        attached.add("survey", "time", 2_900, "duration", 800, "objects", 300_000, "complete", true);
        assertThat(Outcome.of("report", write(attached)).words()).startsWith("No stall found");
    }

    @Test
    void aLineThatIsStillLongAtTheEndIsNoAllClearInAnyOutput() throws IOException {
        SmallTrace burst = new SmallTrace(3_000);
        burst.queue("mail", "pool", SmallTrace.POOL)
                .until(2_000, 1, 1)
                .until(2_100, 90, 1)
                .until(3_000, 0, 1);
        Path trace = write(burst);

        assertThat(List.of(
                        Outcome.of("report", trace),
                        Outcome.of("diff", trace, trace),
                        Outcome.of("report", trace, write(calm()))))
                .allSatisfy(outcome -> assertThat(outcome.words())
                        .contains("No cause found", "work is still waiting in \"mail\"")
                        .doesNotContain("No stall"));
    }

    @Test
    void topShowsTheBlockerOfAFinding() throws IOException {
        assertThat(Outcome.of("top", write(heldLock("Store.lock"))).words())
                .contains("lock contention on", "Store.lock lock 2.0");
    }

    @Test
    void diffCallsAFindingGoneOnlyIfTheLaterTraceShowsThat() throws IOException {
        Path held = write(heldLock("Store.lock"));

        assertThat(Outcome.of("diff", held, write(calm())).words())
                .contains("GONE lock contention", "Store.lock lock 1.6 -> 0");
        assertThat(Outcome.of("diff", held, write(silentPeer())).words()).contains("GONE? lock contention");
        assertThat(Outcome.of("diff", held, write(heldLock("Store.guard"))).words())
                .contains("STILL lock contention")
                .doesNotContain("GONE");
    }

    @Test
    void aFleetKeepsBlockersApartAndNumbersThemAnew() throws IOException {
        Object[] command = {
            "report",
            write(heldLock("Store.lock")),
            write(heldLock("Index.lock")),
            write(heldLock("Store.lock")),
            write(silentPeer()),
            "--all"
        };

        assertThat(Outcome.of(command).text())
                .contains("\"Store.lock\", in 2 of 4 JVMs", "\"Index.lock\", in 1 of 4 JVMs");
        command[command.length - 1] = "--json";
        JsonNode json = Outcome.of(command).json();
        assertThat(Stream.of("/findings/1/blocker", "/blockers/1/id", "/blockers/1/idInTrace", "/blockers/1/name")
                        .map(field -> json.at(field).asText()))
                .containsExactly("2", "2", "9", "Index.lock");
        assertThat(json.at("/unexplained/0/trace").asText()).endsWith("jvm4.jsonl");
    }

    @Test
    void exportsHaveTheWaitsOnBlockersAndTheFreePermits() throws IOException {
        Path held = write(heldLock("Store.lock"));
        Path limited = write(limited());

        assertThat(Outcome.of("export", held, "--format", "csv").text())
                .contains(
                        "blocked,0.5,0.3,9,\"Store.lock\",,\"web-1\",\"lock\",,,\"flusher\",\"com.acme.Api.get(Api.java:7)\"",
                        "blocked_open,2,8,9,\"Store.lock\",,\"web-2\"");
        assertThat(Outcome.of("export", held, "--format", "csv", "--queue", "mails")
                        .text())
                .doesNotContain("blocked");
        assertThat(Outcome.of("export", limited, "--format", "csv").text())
                .contains("permits,0.1,0.1,2,\"slots\"", "blocked,4,0.15,2,\"slots\"", "\"semaphore\",\"acquire\"");
        assertThat(Outcome.of("export", held, "--format", "perfetto").json())
                .filteredOn(event -> event.path("name").asText().equals("lock: Store.lock"))
                .extracting(event -> event.path("dur").asLong())
                .containsExactly(300_000L, 8_000_000L, 8_000_000L);
        assertThat(Outcome.of("export", limited, "--format", "perfetto").text())
                .contains("\"free permits\":1", "semaphore: slots");
    }
}
