package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.POOL;
import static dev.qtrace.viewer.model.SmallTrace.WORKER;
import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class DeadConsumerTest extends RuleTest {
    @Test
    void blamesTheRootCauseThatAFutureSwallowed() {
        fullQueue("payments", 0)
                .consumer("billing", 50, 1, at("Billing.run"))
                .blocks("till", "full", 200, at("Till.pay"));
        trace.add(
                "death",
                "thread",
                "billing",
                "time",
                60,
                "kind",
                "task",
                "exception",
                "java.lang.IllegalStateException",
                "stack",
                List.of(at("Billing.run")),
                "cause",
                "java.lang.NumberFormatException",
                "causeMessage",
                "12,50",
                "causeStack",
                List.of("java.lang.Integer.parseInt(Integer.java:1)", at("Billing.book"), at("Billing.run")));

        assertThat(alarms()).containsExactly("dead-consumer payments Billing.book");
        assertThat(first().summary()).contains("java.lang.NumberFormatException: 12,50", "Future swallowed");
    }

    @Test
    void blamesWhereAQuietlyEndedConsumerLastWas() {
        fullQueue("payments", 0)
                .consumer("billing", 50, 1, at("Billing.run"))
                .blocks("till", "full", 200, at("Till.pay"));
        trace.add("death", "thread", "billing", "time", 60, "kind", "thread");

        assertThat(alarms()).containsExactly("dead-consumer payments Billing.run");
    }

    @Test
    void blamesTheDeathsWhenTheSurvivorsCannotKeepUp() {
        fullQueue("payments", 5)
                .consumer("billing-1", 50, 1, at("Billing.run"))
                .consumer("billing-2", 3_000, 149, at("Billing.run"));
        trace.add(
                "death",
                "thread",
                "billing-1",
                "time",
                60,
                "kind",
                "thread",
                "exception",
                "java.lang.Error",
                "stack",
                List.of(at("Billing.book")));
        trace.sleeps("billing-2", 200, 3_000, "Store.save");

        assertThat(alarms()).containsExactly("dead-consumer payments Billing.book");
    }

    @Test
    void aFailedTaskIsNotTheEndOfAPoolsWorker() {
        trace.queue("jobs", "pool", POOL).until(3_000, 10, 0).consumer("pool-1-thread-1", 50, 1, WORKER);
        trace.add(
                "death",
                "thread",
                "pool-1-thread-1",
                "time",
                60,
                "kind",
                "task",
                "exception",
                "java.lang.Error",
                "stack",
                List.of(at("Job.run")));
        trace.sleeps("pool-1-thread-1", 100, 3_000, "Job.call");

        assertThat(alarms()).containsExactly("backlog jobs Job.call");
    }

    @Test
    void leftoversAfterAShutdownAreNoAlarm() {
        trace.queue("jobs").until(100, 12, 10).consumer("worker", 90, 10, at("Worker.run"));
        trace.add("death", "thread", "worker", "time", 95, "kind", "thread");

        assertThat(alarms()).isEmpty();
    }
}
