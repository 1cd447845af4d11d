package dev.qtrace.viewer.cli;

import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExportCommandTest {
    private static final String OPEN =
            "'type':'open','thread':10,'queue':1,'reason':'full','start':9500000000,'duration':200000000";

    @TempDir
    Path folder;

    @Test
    void perfettoGetsWaitsAsSlicesDepthAsACounterAndOpenWaitsToTheEnd() throws IOException {
        JsonNode events = perfetto(new ServiceTrace("a").slow("orders", 31).line(OPEN));

        List<JsonNode> waits = having(events, "name", "full: orders");
        assertThat(events.isArray()).isTrue();
        assertThat(waits).hasSize(11);
        assertThat(List.of(start(waits.get(1)), end(waits.get(1)))).containsExactly(1_000_000_000L, 1_018_000_000L);
        assertThat(waits.get(1).at("/args/at").asText()).isEqualTo("com.acme.Api.accept(Api.java:12)");
        assertThat(List.of(start(waits.get(10)), end(waits.get(10)))).containsExactly(9_500_000_000L, 10_000_000_000L);
        assertThat(having(events, "ph", "C"))
                .isNotEmpty()
                .allMatch(counter -> counter.at("/args/depth").asInt() == 16);
        assertThat(having(events, "name", "thread_name"))
                .map(name -> name.at("/args/name").asText())
                .containsExactly("reader-1", "writer-1");
    }

    @Test
    void slicesNestAndFlowsRunForwardWhateverTheWaits() throws IOException {
        ServiceTrace trace = new ServiceTrace("a").healthy("orders", 31);
        Random random = new Random(6);
        for (int count = 0; count < 400; count++) {
            int thread = random.nextInt(4);
            trace.line(
                    "'type':'wait','thread':%d,'queue':1,'reason':'full','start':%d,'duration':%d,'wokenBy':%d",
                    10 + thread, random.nextInt(3000), 5 + random.nextInt(40), 10 + (thread + 1) % 4);
        }

        JsonNode events = perfetto(trace);

        assertThat(having(events, "cat", "wait").stream()
                        .filter(wait -> !wait.path("ph").asText().equals("e")))
                .hasSize(400);
        for (List<JsonNode> track : having(events, "ph", "X").stream()
                .collect(groupingBy(slice -> slice.path("tid")))
                .values()) {
            track.forEach(one -> assertThat(track)
                    .noneMatch(other -> start(one) < start(other) && start(other) < end(one) && end(one) < end(other)));
        }
        List<JsonNode> starts = having(events, "ph", "s");
        List<JsonNode> finishes = having(events, "ph", "f");
        assertThat(starts).hasSize(400).map(flow -> flow.path("id")).doesNotHaveDuplicates();
        for (int index = 0; index < starts.size(); index++) {
            assertThat(finishes.get(index).path("id"))
                    .isEqualTo(starts.get(index).path("id"));
            assertThat(start(finishes.get(index))).isGreaterThan(start(starts.get(index)));
        }
        assertThat(starts)
                .map(ExportCommandTest::place)
                .isEqualTo(having(events, "name", "signal").stream()
                        .map(ExportCommandTest::place)
                        .toList());
        assertThat(finishes)
                .map(ExportCommandTest::place)
                .isEqualTo(having(events, "name", "resume").stream()
                        .map(ExportCommandTest::place)
                        .toList());
    }

    @Test
    void csvReadsBackWithExactTotalsAndNamesThatStayText() throws IOException, SQLException {
        Path trace = new ServiceTrace("a")
                .slow("orders", 31)
                .thread(10, "=HYPERLINK(\"x\",1)")
                .thread(11, "a,\"b\"\nc")
                .line(OPEN)
                .write(folder.resolve("a.jsonl"));
        Path csv = folder.resolve("a.csv");

        assertThat(Outcome.of("export", trace, "--format", "csv", "-o", csv).text())
                .isEmpty();

        assertThat(DuckDb.query(folder, "SELECT sum(enqueued), sum(full_s)::INT FROM 'a.csv'"))
                .containsExactly("500|9");
        assertThat(
                        DuckDb.query(
                                folder,
                                "SELECT type, thread, woken_by, duration_s, count(*) FROM 'a.csv' WHERE type <> 'interval' GROUP BY ALL ORDER BY 1"))
                .containsExactly(
                        "busy|a,\"b\"\\nc|null|10.0|1",
                        "open|'=HYPERLINK(\"x\",1)|null|0.5|1",
                        "wait|'=HYPERLINK(\"x\",1)|a,\"b\"\\nc|0.018|10");
    }

    @Test
    void csvHoldsNoFormulaWhereASemicolonSeparates() throws IOException {
        Path trace = new ServiceTrace("a")
                .slow("orders", 31)
                .thread(10, "a;=2+2; @b;\"-c|+d;e-1")
                .write(folder.resolve("a.jsonl"));

        assertThat(Outcome.of("export", trace, "--format", "csv").text())
                .contains(",\"a;'=2+2;' @b;'\"\"-c|'+d;e-1\",");
    }

    @Test
    void csvGivesTheApplicationsLineAsTheSiteOfALibrarysQueue() throws IOException {
        Path trace = new ServiceTrace("a")
                .line(
                        "'type':'stack','id':5,'frames':['io.netty.Loop.<init>(Loop.java:9)','com.acme.Server.start(Server.java:7)']")
                .line("'type':'queue','id':5,'class':'java.util.concurrent.LinkedBlockingQueue','stack':5")
                .line("'type':'interval','queue':5,'start':0,'duration':1,'enqueued':7")
                .write(folder.resolve("a.jsonl"));

        assertThat(Outcome.of("export", trace, "--format", "csv").text()).contains(",\"com.acme.Server.start:7\",");
    }

    @Test
    void exportsOnlyTheSelection() throws IOException {
        Path trace = new ServiceTrace("a").slow("orders", 31).slow("mails", 32).write(folder.resolve("a.jsonl"));

        String csv = Outcome.of("export", trace, "--format", "csv", "--queue", "mails", "--from", "2s", "--to", "3s")
                .text();

        assertThat(csv.lines().skip(1))
                .satisfiesExactly(
                        row -> assertThat(row).startsWith("interval,2,1,2,\"mails\""),
                        row -> assertThat(row).startsWith("wait,2,0.018,2,\"mails\""),
                        row -> assertThat(row)
                                .startsWith(
                                        "busy,2,1,,,,\"writer-2\",\"sleep\",,,,\"com.acme.Store.save(Store.java:88)\""));
    }

    @Test
    void neverOverwritesATrace() throws IOException {
        Path trace = new ServiceTrace("a").healthy("orders", 31).write(folder.resolve("a.jsonl"));
        String contents = Files.readString(trace);

        Outcome.of("export", trace, "--format", "csv", "-o", trace).isRefusal("is a trace");
        Outcome.of("export", trace, "--format", "csv", "-o", folder.resolve("none/a.csv"))
                .isRefusal("no such directory");
        assertThat(trace).hasContent(contents);
    }

    private JsonNode perfetto(ServiceTrace trace) throws IOException {
        return Outcome.of("export", trace.write(folder.resolve("a.jsonl")), "--format", "perfetto")
                .json();
    }

    private static List<JsonNode> having(JsonNode events, String field, String value) {
        return events.valueStream()
                .filter(event -> event.path(field).asText().equals(value))
                .toList();
    }

    private static String place(JsonNode event) {
        return event.path("tid") + " " + start(event);
    }

    private static long start(JsonNode event) {
        return event.path("ts").decimalValue().movePointRight(3).longValueExact();
    }

    private static long end(JsonNode event) {
        return start(event) + event.path("dur").decimalValue().movePointRight(3).longValueExact();
    }
}
