package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.POOL;
import static dev.qtrace.viewer.model.SmallTrace.SLEEP;
import static dev.qtrace.viewer.model.SmallTrace.WORKER;
import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.model.SmallTrace;
import dev.qtrace.viewer.report.TraceDiagnosis;
import java.util.List;
import org.junit.jupiter.api.Test;

class BacklogTest extends RuleTest {
    @Test
    void steadyGrowthNamesTheTaskAndWhereItWasSubmitted() {
        trace.queue("thumbnails", "pool", POOL)
                .until(3_000, 10, 4)
                .consumer("pool-1-thread-1", 3_000, 120, WORKER)
                .activity("web", 3_000, "enqueued", 300);
        trace.add(
                "site",
                "queue",
                1,
                "thread",
                "web",
                "time",
                5,
                "role",
                "producer",
                "op",
                "offer",
                "element",
                "com.acme.Resize",
                "stack",
                List.of(SUBMIT, at("Web.upload")));
        trace.samples(
                "pool-1-thread-1",
                0,
                3_000,
                "TIMED_WAITING",
                List.of(SLEEP, at("Resize.fetch"), WORKER),
                "task",
                "com.acme.Resize");

        assertThat(alarms()).containsExactly("backlog thumbnails Resize.fetch");
        assertThat(first().evidence()).contains("The task is com.acme.Resize, submitted at " + at("Web.upload") + ".");
        assertThat(first().advice()).contains("about 4 consumers instead of 1");
    }

    @Test
    void aBatchThatIsBeingWorkedOffIsNoAlarm() {
        trace.queue("jobs").until(100, 500, 0).until(3_000, 0, 4).consumer("worker", 3_000, 116, at("Worker.run"));
        trace.sleeps("worker", 0, 3_000, "Worker.work");

        assertThat(alarms()).isEmpty();
    }

    @Test
    void tasksThatAreNotDueAreNoAlarm() {
        trace.queue("timeouts", "pool", POOL, "order", "delay")
                .until(3_000, 50, 0, "delayNanos", 100)
                .consumer("timer", 3_000, 0, WORKER);

        assertThat(alarms()).isEmpty();
    }

    @Test
    void aPeriodicFlushIsNoAlarm() {
        trace.queue("metrics")
                .until(1_400, 10, 0)
                .until(1_500, 0, 140)
                .until(3_000, 10, 0)
                .site("flusher", "consumer", "drainTo", at("Metrics.flush"), at("Metrics.run"));
        trace.sleeps("flusher", 0, 3_000, "Metrics.run");

        assertThat(alarms()).isEmpty();
    }

    @Test
    void aStallThatClearedIsAWarning() {
        SmallTrace longTrace = new SmallTrace(60_000);
        longTrace
                .queue("jobs")
                .until(20_000, 5, 5)
                .until(25_000, 5, 0)
                .until(26_000, 5, 30)
                .until(60_000, 5, 5)
                .consumer("worker", 60_000, 3_000, at("Worker.run"));
        longTrace.sleeps("worker", 20_000, 25_000, "Worker.reconnect");

        assertThat(alarms(longTrace)).containsExactly("backlog jobs Worker.reconnect");
        assertThat(TraceDiagnosis.of(longTrace.model()).reaches(Severity.CRITICAL))
                .isFalse();
    }

    @Test
    void aLongQueueThatNeitherGrowsNorShrinksIsOneToo() {
        trace.queue("jobs").until(100, 500, 0).until(3_000, 4, 4).consumer("worker", 3_000, 116, at("Worker.run"));
        trace.sleeps("worker", 0, 3_000, "Worker.work");

        assertThat(alarms()).containsExactly("backlog jobs Worker.work");
    }

    @Test
    void aStockThatWasLaidInSlowlyAndThenOnlyGoesRoundIsNoAlarm() {
        SmallTrace stocked = new SmallTrace(6_000);
        stocked.queue("jobs")
                .until(1_500, 20_000, 0)
                .until(6_000, 200, 200)
                .producer("main", 1_500, 300_000, at("Main.fill"))
                .consumer("worker", 6_000, 9_000, at("Worker.run"))
                .producer("worker", 6_000, 9_000, at("Worker.run"));
        stocked.sleeps("worker", 1_500, 6_000, "Worker.work");

        assertThat(alarms(stocked)).isEmpty();
    }

    @Test
    void aCollectionThatNobodyReadsYetIsNoAlarm() {
        trace.queue("results").until(3_000, 10, 0).producer("worker", 3_000, 300, at("Worker.run"));

        assertThat(alarms()).isEmpty();
    }

    private static List<String> unreadAlarms(long growsUntil, long perInterval) {
        SmallTrace twoMinutes = new SmallTrace(120_000);
        twoMinutes
                .queue("results")
                .until(growsUntil, perInterval, 0)
                .until(120_000, 0, 0)
                .producer("worker", growsUntil, growsUntil / 100 * perInterval, at("Worker.run"));
        return alarms(twoMinutes);
    }

    @Test
    void aQueueThatNobodyReadsIsALeakOnlyIfItGrowsLongAndLarge() {
        assertThat(unreadAlarms(120_000, 100)).containsExactly("backlog results Worker.run");
        assertThat(unreadAlarms(20_000, 100)).isEmpty();
        assertThat(unreadAlarms(120_000, 1)).isEmpty();
    }

    @Test
    void everLargerBatchesAreABacklog() {
        trace.queue("rows")
                .until(300, 10, 0)
                .until(400, 0, 30)
                .until(1_000, 10, 0)
                .until(1_100, 0, 60)
                .until(2_500, 10, 0)
                .until(2_600, 0, 140)
                .until(3_000, 10, 0)
                .site("writer", "consumer", "drainTo", at("Writer.run"));
        trace.sleeps("writer", 0, 3_000, "Store.insert");

        assertThat(alarms()).containsExactly("backlog rows Store.insert");
    }

    @Test
    void aWindowThatIsStillFillingIsNoAlarm() {
        trace.queue("window")
                .until(2_000, 10, 0)
                .until(3_000, 10, 10)
                .producer("meter", 3_000, 300, at("Meter.add"))
                .site("meter", "consumer", "poll", at("Meter.add"))
                .activity("meter", 3_000, "dequeued", 100);

        assertThat(alarms()).isEmpty();
    }
}
