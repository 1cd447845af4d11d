package dev.qtrace.viewer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FleetReportTest {
    @TempDir
    Path folder;

    @Test
    void groupsByCreationSiteAndNamesTheJvmThatStandsOut() throws IOException {
        writeFleet(false, false, true, false);

        assertThat(Outcome.of("report", folder).words())
                .contains("slow consumer on \"orders\", in 1 of 4 JVMs", "com.acme.Store.save(Store.java:88)")
                .contains("STANDS OUT " + folder.resolve("web-2.jsonl") + " (pid 2147480000 on web-2)")
                .contains("On \"orders\": producers wait 90%, against 0% in the median of the others")
                .containsOnlyOnce("STANDS OUT")
                .containsOnlyOnce("orders Service.java:31 4 ")
                .containsOnlyOnce("mails Service.java:32 4 ");
        assertThat(Outcome.of("report", folder, "--fail-on", "warning").status())
                .isEqualTo(1);
    }

    @Test
    void nobodyStandsOutInAHealthyFleet() throws IOException {
        writeFleet(false, false, false);

        assertThat(Outcome.of("report", folder, "--fail-on", "warning").text())
                .contains("No stall found in 3 JVMs")
                .doesNotContain("STANDS OUT");
    }

    @Test
    void aFaultThatMostShareIsOneFindingAndNoOutlier() throws IOException {
        writeFleet(true, true, false);

        assertThat(Outcome.of("report", folder).text())
                .containsOnlyOnce("slow consumer")
                .contains("in 2 of 3 JVMs")
                .doesNotContain("STANDS OUT");
    }

    @Test
    void theJsonHasTheShapeOfOneTracesWithIdsThatDoNotCollide() throws IOException {
        writeFleet(false, false, true);
        new ServiceTrace("cut").healthy("orders", 31).writeUnfinished(folder.resolve("web-3.jsonl"));

        JsonNode report = Outcome.of("report", "--json", folder).json();

        String slow = folder.resolve("web-2.jsonl").toString();
        JsonNode queue =
                report.path("queues").path(report.at("/findings/0/queue").asInt() - 1);
        assertThat(report.path("queues").findValuesAsText("id")).hasSize(7).doesNotHaveDuplicates();
        assertThat(queue.path("name").asText()).isEqualTo("orders");
        assertThat(queue.path("trace").asText()).isEqualTo(slow);
        assertThat(report.at("/sites/0/outlier/trace").asText()).isEqualTo(slow);
        assertThat(report.path("complete").asBoolean()).isFalse();
        assertThat(report.path("traces").findValuesAsText("complete")).containsExactly("true", "true", "true", "false");
    }

    @Test
    void aTraceThatLacksTheVariablesNameStillSharesTheSite() throws IOException {
        writeFleet(false, false);
        Path first = folder.resolve("web-0.jsonl");
        Files.writeString(first, Files.readString(first).replace(",\"variable\":\"orders\"", ""));

        assertThat(Outcome.of("report", folder).words())
                .containsOnlyOnce("Service.java:31")
                .contains("orders Service.java:31 2 ");
    }

    @Test
    void aFolderWithoutTracesIsRefused() {
        Outcome.of("report", folder).isRefusal("holds no traces");
    }

    /** The queues' ids differ from one JVM to the next. */
    private void writeFleet(boolean... slow) throws IOException {
        for (int index = 0; index < slow.length; index++) {
            ServiceTrace trace = new ServiceTrace("web-" + index);
            if (slow[index]) {
                trace.healthy("mails", 32).slow("orders", 31);
            } else {
                trace.healthy("orders", 31).healthy("mails", 32);
            }
            trace.write(folder.resolve("web-" + index + ".jsonl"));
        }
    }
}
