package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.POOL;
import static dev.qtrace.viewer.model.SmallTrace.WORKER;
import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class DeadProducerTest extends RuleTest {
    private void flowStops(String producer, String consumer, String take, Object... definition) {
        trace.queue("rows", definition)
                .until(500, 5, 5)
                .until(3_000, 0, 0, "emptyNanos", 100, "waitingEmpty", 1)
                .producer(producer, 490, 25, at("Reader.run"))
                .consumer(consumer, 490, 25, take)
                .blocks(consumer, "empty", 490, take);
    }

    @Test
    void blamesWhereTheProducerThrew() {
        flowStops("reader", "exporter", at("Exporter.run"));
        trace.add(
                "death",
                "thread",
                "reader",
                "time",
                495,
                "kind",
                "thread",
                "exception",
                "java.io.IOException",
                "stack",
                List.of(at("Reader.parse"), at("Reader.run")));

        assertThat(alarms()).containsExactly("dead-producer rows Reader.parse");
    }

    @Test
    void aQuietEndThatLeavesMainWaitingIsAnAlarm() {
        flowStops("reader", "main", at("Main.main"));
        trace.add("death", "thread", "reader", "time", 495, "kind", "thread");

        assertThat(alarms()).containsExactly("dead-producer rows Reader.run");
    }

    @Test
    void aLiveProducerWithNothingToSayIsNoAlarm() {
        flowStops("reader", "main", at("Main.main"));

        assertThat(alarms()).isEmpty();
    }

    @Test
    void aPoolWhoseSubmitterFinishedIsIdle() {
        flowStops("submitter", "worker", WORKER, "pool", POOL);
        trace.add("death", "thread", "submitter", "time", 495, "kind", "thread");

        assertThat(alarms()).isEmpty();
    }

    @Test
    void aDeadMiddleStageIsOneFinding() {
        flowStops("reader", "exporter", at("Exporter.run"));
        fullQueue("files", 0)
                .consumer("reader", 490, 25, at("Reader.run"))
                .blocks("lister", "full", 500, at("Lister.run"));
        trace.add(
                "death",
                "thread",
                "reader",
                "time",
                495,
                "kind",
                "thread",
                "exception",
                "java.io.IOException",
                "stack",
                List.of(at("Reader.parse"), at("Reader.run")));

        assertThat(alarms()).containsExactly("dead-consumer files Reader.parse");
    }
}
