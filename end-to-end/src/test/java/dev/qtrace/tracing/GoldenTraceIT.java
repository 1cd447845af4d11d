package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Report;
import dev.qtrace.kit.Trace;
import dev.qtrace.kit.TraceFormat;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * A trace that the first agent wrote, less its host name. It stands for the traces that users have kept, so it never
 * changes. In it, main puts seven orders into a queue of two, and order-writer takes 350 ms for each.
 */
class GoldenTraceIT {
    private static final Path GOLDEN = Built.ROOT.resolve("end-to-end/src/test/resources/golden/format-1.jsonl");
    private static final Trace TRACE = Trace.read(GOLDEN);

    @Test
    void holdsEveryRecordTypeOfFormat1() {
        assertThat(TRACE.records().stream()
                        .map(record -> record.get("type").asText())
                        .distinct())
                .containsExactlyInAnyOrder(
                        ("header thread stack origin queue interval activity cas wait open site timeInQueue held"
                                        + " sample death step tick notice end")
                                .split(" ", -1));
    }

    @Test
    void theSchemaAcceptsEachLineAndRefusesItWithAnUnknownField() {
        Schema schema = TraceFormat.schema();
        for (JsonNode record : TRACE.records()) {
            ObjectNode changed = record.deepCopy();

            assertThat(schema.validate(record)).isEmpty();
            assertThat(schema.validate(changed.put("unheardOf", 1))).isNotEmpty();
        }
    }

    @Test
    void theReportHasAllItsTotalsAndItsFinding() {
        Report report = Report.of(GOLDEN);

        assertThat(report.complete()).isTrue();
        assertThat(report.queues()).hasSameSizeAs(TRACE.queues());
        for (JsonNode queue : TRACE.queues()) {
            JsonNode row = report.queue(queue.get("id").asLong());
            assertThat(Subjects.counts(count -> row.get(count).asLong()))
                    .isEqualTo(Subjects.counts(count -> TRACE.total(queue, count)));
            assertThat(row.at("/waitNanos/full").asLong()).isEqualTo(TRACE.total(queue, "fullNanos"));
        }
        assertThat(report.findings()).anySatisfy(finding -> {
            assertThat(finding.get("kind").asText()).isEqualTo("slow-consumer");
            assertThat(finding.at("/culprit/method").asText()).isEqualTo("com.acme.Shop.save");
        });
    }

    @Test
    void everyCommandOpensItWithoutSkippingALine() {
        Path page = Launch.newDirectory("golden").resolve("page.html");
        for (Launch command : List.of(
                Launch.viewer("report", GOLDEN),
                Launch.viewer("steps", GOLDEN),
                Launch.viewer("view", GOLDEN, "-o", page),
                Launch.viewer("export", GOLDEN, "--format", "perfetto", "-o", page.resolveSibling("perfetto.json")))) {
            Fork fork = command.run().succeeded();

            assertThat(fork.stdout() + fork.stderr()).doesNotContainIgnoringCase("damaged", "cut off");
        }
        assertThat(page).isNotEmptyFile();
    }
}
