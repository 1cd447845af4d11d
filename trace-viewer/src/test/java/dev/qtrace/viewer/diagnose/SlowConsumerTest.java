package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.PARK;
import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.model.SmallTrace;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.values.Span;
import java.util.List;
import org.junit.jupiter.api.Test;

class SlowConsumerTest extends RuleTest {
    @Test
    void blamesWhereTheConsumerSpendsItsTimeAndSizesThePool() {
        fullQueue("orders", 5)
                .producer("reader", 3_000, 160, at("Reader.read"))
                .consumer("writer", 3_000, 150, at("Writer.run"));
        trace.sleeps("writer", 200, 2_600, "Store.save").sleeps("writer", 2_600, 3_000, "Store.audit");

        assertThat(alarms()).containsExactly("slow-consumer orders Store.save");
        assertThat(first().severity()).isEqualTo(Severity.CRITICAL);
        assertThat(first().culprit().doing()).isEqualTo("sleeping (Thread.sleep)");
        assertThat(first().advice()).contains("A larger queue will not help", "about 3 consumers instead of 1");
    }

    @Test
    void followsBackPressureToTheLastStage() {
        fullQueue("lines", 5).producer("reader", 3_000, 160).consumer("parser", 3_000, 150, at("Parser.run"));
        fullQueue("parsed", 5).producer("parser", 3_000, 160).consumer("writer", 3_000, 150, at("Writer.run"));
        trace.samples("parser", 200, 3_000, "WAITING", List.of(PARK, at("Parser.run")), "queue", 2, "reason", "full");
        trace.sleeps("writer", 200, 3_000, "Store.save");

        assertThat(alarms()).containsExactly("slow-consumer parsed Store.save");
        assertThat(first().consequences()).extracting(Resource::name).containsExactly("lines");
        assertThat(TraceDiagnosis.of(trace.model(new Selection(0, Long.MAX_VALUE, List.of("lines"))))
                        .findings())
                .extracting(Finding::title)
                .containsExactly("slow consumer on \"parsed\"");
    }

    @Test
    void producersThatSpinOnOfferAreHeldBackToo() {
        trace.queue("orders", "capacity", 10)
                .until(100, 10, 0)
                .until(3_000, 5, 5, "failedOffers", 90, "retriedOffers", 90)
                .consumer("writer", 3_000, 145, at("Writer.run"));
        trace.sleeps("writer", 200, 3_000, "Store.save");

        assertThat(alarms()).containsExactly("slow-consumer orders Store.save");
    }

    @Test
    void namesTheHolderOfALockThatTheConsumerWaitsFor() {
        fullQueue("orders", 5).consumer("writer", 3_000, 150, at("Writer.run"));
        trace.samples("writer", 200, 3_000, "BLOCKED", List.of(at("Store.save")), "owner", "backup", "via", "monitor")
                .sleeps("backup", 200, 3_000, "Store.dump");

        assertThat(alarms()).containsExactly("lock-contention null Store.dump");
        assertThat(first().culprit().lead()).startsWith("It was held by backup");
        assertThat(first().consequences()).extracting(Resource::name).containsExactly("orders");
        assertThat(first().advice()).contains("More threads will not help");
    }

    @Test
    void aBurstAtStartUpIsNoAlarm() {
        trace.queue("orders", "capacity", 10)
                .until(100, 10, 0)
                .until(1_700, 5, 5, "fullNanos", 100)
                .until(1_900, 0, 5)
                .consumer("writer", 1_900, 90, at("Writer.run"));
        trace.sleeps("writer", 200, 1_700, "Store.save");

        assertThat(alarms()).isEmpty();
        assertThat(first().severity()).isEqualTo(Severity.INFO);
    }

    @Test
    void findsFiveSecondsInTenMinutes() {
        SmallTrace longTrace = new SmallTrace(600_000);
        longTrace
                .queue("orders", "capacity", 10)
                .until(300_000, 5, 5)
                .until(300_200, 5, 0)
                .until(305_200, 0, 0, "fullNanos", 100)
                .until(305_300, 0, 10)
                .until(600_000, 5, 5)
                .consumer("writer", 600_000, 29_000, at("Writer.run"));
        longTrace.sleeps("writer", 1_000, 20_000, "Store.save").sleeps("writer", 300_200, 305_200, "Store.reconnect");

        assertThat(alarms(longTrace)).containsExactly("slow-consumer orders Store.reconnect");
        assertThat(TraceDiagnosis.of(longTrace.model()).findings().get(0).span())
                .isEqualTo(new Span(300_200 * Span.MILLISECOND, 305_200 * Span.MILLISECOND));
    }
}
