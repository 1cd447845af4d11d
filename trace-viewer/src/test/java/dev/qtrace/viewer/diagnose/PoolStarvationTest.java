package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.PARK;
import static dev.qtrace.viewer.model.SmallTrace.POOL;
import static dev.qtrace.viewer.model.SmallTrace.WORKER;
import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.model.SmallTrace;
import java.util.List;
import org.junit.jupiter.api.Test;

class PoolStarvationTest extends RuleTest {
    private SmallTrace.Writer workerWaitsAtALatch(int arrivalsPerInterval) {
        trace.samples("pool-1-thread-1", 100, 3_000, "WAITING", List.of(PARK, LATCH, at("Page.render"), WORKER));
        return trace.queue("pages", "pool", POOL)
                .until(100, 2, 0)
                .until(3_000, arrivalsPerInterval, 0)
                .site("pool-1-thread-1", "consumer", "runWorker", WORKER);
    }

    @Test
    void workersThatWaitForWhatTheySubmittedStarveTheirPool() {
        workerWaitsAtALatch(5).producer("pool-1-thread-1", 50, 1, SUBMIT, at("Page.render"), WORKER);

        assertThat(alarms()).containsExactly("pool-starvation pages Page.render");
        assertThat(first().summary()).doesNotContain("likely");
    }

    @Test
    void workersThatWaitForSomethingElseOnlyCauseABacklog() {
        workerWaitsAtALatch(5);

        assertThat(alarms()).containsExactly("backlog pages Page.render");
    }

    @Test
    void aBatchThatWaitsForSomethingUnknownIsOnlyStalled() {
        workerWaitsAtALatch(0);

        assertThat(alarms()).containsExactly("stalled pages Page.render");
    }

    @Test
    void aBatchWhoseRunningPartWaitsLikelyNeedsItsQueuedPart() {
        trace.add("blocker", "id", 100, "kind", "latch", "class", "java.util.concurrent.CountDownLatch", "time", 0);
        trace.add("role", "blocker", 100, "role", "releaser", "frame", "com.acme.Page.render(Page.java:6)");
        trace.add(
                "stay",
                "thread",
                "pool-1-thread-1",
                "start",
                100,
                "duration",
                200,
                "state",
                "WAITING",
                "stack",
                List.of(PARK, LATCH, at("Page.render"), WORKER),
                "on",
                100,
                "open",
                true);
        workerWaitsAtALatch(0);

        assertThat(alarms()).containsExactly("pool-starvation pages Page.render");
        assertThat(first().summary()).contains("likely");
    }

    @Test
    void oneWorkerThatStillWorksMeansNoStarvation() {
        workerWaitsAtALatch(5)
                .producer("pool-1-thread-1", 50, 1, SUBMIT, at("Page.render"), WORKER)
                .site("pool-1-thread-2", "consumer", "runWorker", WORKER);
        trace.sleeps("pool-1-thread-2", 100, 3_000, "Page.export");

        assertThat(alarms()).singleElement().asString().startsWith("backlog");
    }
}
