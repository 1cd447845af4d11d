package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.PARK;
import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.model.SmallTrace;
import java.util.List;
import org.junit.jupiter.api.Test;

class LockContentionTest extends RuleTest {
    private void waitsBehind(String op, SmallTrace.Writer queue) {
        queue.consumer("worker", 3_000, 150, at("Worker.run")).site("scanner", "observer", op, at("Scanner.isQueued"));
        trace.add(
                "wait",
                "queue",
                1,
                "thread",
                "worker",
                "reason",
                "lock",
                "start",
                500,
                "duration",
                20,
                "op",
                "take",
                "holder",
                "scanner",
                "holderOp",
                op);
    }

    @Test
    void blamesTheCallThatHoldsTheLock() {
        waitsBehind("contains", trace.queue("jobs").until(3_000, 5, 5, "lockNanos", 40, "lockWaits", 5));

        assertThat(alarms()).containsExactly("lock-contention jobs Scanner.isQueued");
    }

    @Test
    void shortCollisionsAreNoAlarm() {
        waitsBehind("offer", trace.queue("jobs").until(3_000, 5_000, 5_000, "lockNanos", 30, "lockWaits", 500));

        assertThat(alarms()).isEmpty();
    }

    @Test
    void theCureForACrowdAtAnArrayQueuesLockIsTheCasRing() {
        SmallTrace.Writer queue = trace.queue("jobs", "class", "java.util.concurrent.ArrayBlockingQueue");
        waitsBehind("offer", queue.until(3_000, 5_000, 5_000, "lockNanos", 300, "lockWaits", 500));

        assertThat(first().advice()).contains("dev.qtrace.queues.CasRingQueue");
    }

    @Test
    void explainsABacklogWhoseConsumersWaitForTheLock() {
        waitsBehind("contains", trace.queue("jobs").until(3_000, 15, 5, "lockNanos", 90, "lockWaits", 5));
        trace.samples("worker", 0, 3_000, "WAITING", List.of(PARK, at("Worker.run")), "queue", 1, "reason", "lock");

        assertThat(alarms()).containsExactly("lock-contention jobs Scanner.isQueued");
    }

    @Test
    void givesWayToABacklogWhoseConsumersAreSlowElsewhere() {
        waitsBehind("contains", trace.queue("jobs").until(3_000, 15, 5, "lockNanos", 90, "lockWaits", 5));
        trace.sleeps("worker", 0, 3_000, "Store.save");

        assertThat(alarms()).containsExactly("backlog jobs Store.save");
    }
}
