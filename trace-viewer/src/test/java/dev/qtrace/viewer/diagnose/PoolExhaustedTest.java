package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.PARK;
import static dev.qtrace.viewer.model.SmallTrace.POOL;
import static dev.qtrace.viewer.model.SmallTrace.WORKER;
import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.facts.Resource;
import java.util.List;
import org.junit.jupiter.api.Test;

class PoolExhaustedTest extends RuleTest {
    private static final String BAG = "com.zaxxer.hikari.util.ConcurrentBag";

    private void borrowersWaitInsideABag(int waitsPerInterval) {
        trace.queue("bag", "class", BAG).until(100, 2, 2);
        trace.queue("handoff", "capacity", 0, "within", 1)
                .until(100, 0, 0)
                .until(3_000, 0, 0, "emptyNanos", 100, "emptyWaits", waitsPerInterval);
    }

    @Test
    void blamesTheCallerThatKeptThemAndNotThePoolsOwnMethod() {
        borrowersWaitInsideABag(0);
        for (int since : new int[] {10, 20}) {
            trace.add(
                    "held",
                    "queue",
                    1,
                    "thread",
                    "audit",
                    "time",
                    300,
                    "since",
                    since,
                    "stack",
                    List.of(at("Database.getConnection"), at("Audit.check")));
        }
        trace.add(
                "held",
                "queue",
                1,
                "thread",
                "web",
                "time",
                300,
                "since",
                5,
                "stack",
                List.of(at("Database.getConnection"), at("Web.page")));
        trace.add("held", "queue", 1, "thread", "web", "time", 400, "since", 5, "returned", true);

        assertThat(alarms()).containsExactly("pool-exhausted bag hand-off Audit.check");
        assertThat(first().advice()).contains("finally");
    }

    @Test
    void foldsTheBacklogOfTheWorkersThatWaitForThePool() {
        borrowersWaitInsideABag(0);
        trace.add("held", "queue", 1, "thread", "audit", "time", 300, "since", 10, "stack", List.of(at("Audit.check")));
        trace.queue("requests", "pool", POOL).until(3_000, 10, 0).consumer("pool-1-thread-1", 50, 1, WORKER);
        trace.samples(
                "pool-1-thread-1",
                100,
                3_000,
                "TIMED_WAITING",
                List.of(PARK, at("Web.page")),
                "queue",
                2,
                "reason",
                "empty");

        assertThat(alarms()).containsExactly("pool-exhausted bag hand-off Audit.check");
        assertThat(first().consequences()).extracting(Resource::name).containsExactly("requests");
    }

    private void takesTheOnlyElementThenWaitsIn(String... stack) {
        int queue = trace.queue("things", "capacity", 1)
                .until(100, 1, 0)
                .until(200, 0, 1)
                .until(3_000, 0, 0, "emptyNanos", 100)
                .producer("main", 50, 1, at("Main.main"))
                .blocks("teller", "empty", 200, stack)
                .id();
        trace.add(
                "site",
                "queue",
                queue,
                "thread",
                "teller",
                "time",
                150,
                "role",
                "consumer",
                "op",
                "take",
                "stack",
                List.of(at("Bank.transfer")));
        trace.add("activity", "queue", queue, "thread", "teller", "start", 100, "duration", 100, "dequeued", 1);
    }

    @Test
    void waitingForASecondElementInsideTheCallThatHasOneMarksAPool() {
        takesTheOnlyElementThenWaitsIn(at("Bank.lookUp"), "com.acme.Bank.transfer(Bank.java:9)");

        assertThat(alarms()).containsExactly("pool-exhausted things Bank.transfer");
    }

    @Test
    void waitingForTheNextJobDoesNot() {
        takesTheOnlyElementThenWaitsIn("com.acme.Bank.transfer(Bank.java:9)");

        assertThat(alarms()).isEmpty();
    }

    @Test
    void takingQuickTurnsIsNoAlarm() {
        borrowersWaitInsideABag(50);

        assertThat(alarms()).isEmpty();
    }

    private void waitsForFourPermits(int waitsPerInterval) {
        trace.queue("slots", "class", "java.util.concurrent.Semaphore", "order", "permits", "capacity", 4)
                .until(3_000, 2, 2, "emptyNanos", 4_000, "emptyWaits", waitsPerInterval);
    }

    @Test
    void saysHowManyAreInUseAndHowLongAWaitTakes() {
        waitsForFourPermits(20);

        assertThat(first().summary()).endsWith("On average 4 of 4 were in use. A wait took about 200 ms.");
    }

    @Test
    void givesNoLengthWhileMostWaitsHaveYetToEnd() {
        waitsForFourPermits(1);

        assertThat(first().summary()).endsWith("were in use.");
    }
}
