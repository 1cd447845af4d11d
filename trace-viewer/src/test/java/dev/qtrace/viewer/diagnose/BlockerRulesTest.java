package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.PARK;
import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.model.SmallTrace;
import dev.qtrace.viewer.report.TraceDiagnosis;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Waits outside queues that look like something else. */
class BlockerRulesTest extends RuleTest {
    private static final String WAIT = "java.lang.Object.wait(Native Method)";
    private static final String ACCEPT = "sun.nio.ch.Net.accept(Native Method)";
    private static final int ID = 100;

    private void blocker(String kind) {
        trace.add("blocker", "id", ID, "kind", kind, "class", "java.lang.Object", "time", 0);
    }

    private void role(String role, String frame, Object... more) {
        trace.add(
                "role",
                Stream.concat(Stream.of("blocker", ID, "role", role, "frame", frame), Stream.of(more))
                        .toArray());
    }

    private void stays(String thread, String state, List<String> stack, Object... more) {
        Stream<Object> pairs = Stream.of(
                "thread",
                thread,
                "start",
                100,
                "duration",
                200,
                "state",
                state,
                "stack",
                stack,
                "on",
                ID,
                "open",
                true);
        trace.add("stay", Stream.concat(pairs, Stream.of(more)).toArray());
    }

    private static String line(String method, int line) {
        return at(method).replace(":7", ":" + line);
    }

    @Test
    void oneThreadThatAwaitsARareEventIsUnexplainedButNoAlarm() {
        blocker("latch");
        stays("takeover", "WAITING", List.of(PARK, LATCH, at("Node.standBy")));
        trace.sleeps("heartbeats", 0, 3_000, "Node.beat");

        assertThat(alarms()).isEmpty();
        assertThat(TraceDiagnosis.of(trace.model()).unexplained())
                .extracting(ChainStep::method)
                .containsExactly("com.acme.Node.standBy");
    }

    @Test
    void severalThatWaitInOnePlaceAreStalled() {
        blocker("latch");
        stays("web-1", "WAITING", List.of(PARK, LATCH, at("Api.get")));
        stays("web-2", "WAITING", List.of(PARK, LATCH, at("Api.get")));
        trace.sleeps("heartbeats", 0, 3_000, "Node.beat");

        assertThat(alarms()).containsExactly("stalled null Api.get");
    }

    @Test
    void aPoolThatAlsoSignalsWhenItIsClosedIsStillExhausted() {
        blocker("condition");
        role("releaser", line("Buffers.close", 30));
        role("releaser", line("Sender.flush", 9));
        stays("web-1", "WAITING", List.of(WAIT, at("Buffers.allocate"), at("Api.get")));
        trace.samples(
                "sender", 0, 3_000, "TIMED_WAITING", List.of(SmallTrace.SLEEP, at("Store.save"), at("Sender.flush")));

        assertThat(alarms()).containsExactly("pool-exhausted null Store.save");
    }

    @Test
    void aMonitorWhoseKnownOwnerHasEndedIsHeldByWhoeverIsInside() {
        blocker("monitor");
        trace.add("death", "thread", "first", "time", 400, "kind", "thread");
        stays("web-1", "BLOCKED", List.of(at("Tariffs.current")), "owner", "first");
        stays("web-2", "BLOCKED", List.of(at("Tariffs.current")), "owner", "first");
        trace.samples(
                "next",
                400,
                3_000,
                "TIMED_WAITING",
                List.of(SmallTrace.SLEEP, at("Tariffs.fetch"), at("Tariffs.current")));

        assertThat(alarms()).containsExactly("lock-contention null Tariffs.fetch");
    }

    @Test
    void followersThatLineUpToAcceptAreIdle() {
        blocker("lock");
        stays("server-2", "WAITING", List.of(PARK, at("Server.next")), "owner", "server-1");
        stays("server-3", "WAITING", List.of(PARK, at("Server.next")), "owner", "server-1");
        trace.samples("server-1", 0, 3_000, "RUNNABLE", List.of(ACCEPT, line("Server.next", 9)));

        assertThat(alarms()).isEmpty();
    }

    @Test
    void ofSeveralTakersOnlyTheOneWithoutAFinallyBlockIsNamed() {
        leakedPool(false);

        assertThat(alarms()).containsExactly("pool-exhausted null Audit.run");
        assertThat(first().culprit().lead()).contains("was not seen");
    }

    @Test
    void whereAllTakersGiveBackInAFinallyBlockNoneIsAccused() {
        leakedPool(true);

        assertThat(first().culprit().lead()).contains("This call only waits");
        assertThat(first().evidence().get(0)).contains("Api.get", "Audit.run");
    }

    private void leakedPool(boolean auditIsGuarded) {
        blocker("condition");
        role("consumer", at("Pool.borrow"), "op", "wait");
        role("releaser", line("Pool.restore", 20), "op", "notifyAll");
        for (String taker : List.of("Api.get", "Audit.run")) {
            role("consumer", at(taker), "op", "borrow", "calls", 1);
            role(
                    "releaser",
                    line(taker, 12),
                    "op",
                    "restore",
                    "calls",
                    1,
                    "returns",
                    true,
                    "inFinally",
                    auditIsGuarded || taker.equals("Api.get"));
        }
        stays("web-1", "WAITING", List.of(WAIT, at("Pool.borrow"), at("Api.get")));
    }

    @Test
    void aTimerThatIsLateAgainAndAgainIsOverdue() {
        blocker("timer");
        for (int end = 1_000; end <= 3_000; end += 1_000) {
            trace.add("late", "blocker", ID, "time", end, "duration", 800, "task", "com.acme.Beat", "thread", "timer");
        }
        trace.sleeps("timer", 0, 3_000, "Log.compact");

        assertThat(alarms()).containsExactly("overdue null Log.compact");
    }

    @Test
    void whereBothSidesOfAQueueWaitNeitherIsSlow() {
        trace.queue("orders", "capacity", 10)
                .until(3_000, 50, 50, "fullNanos", 90, "emptyNanos", 90)
                .producer("reader", 3_000, 1_500, at("Reader.read"))
                .consumer("writer", 3_000, 1_500, at("Writer.write"));

        assertThat(alarms()).isEmpty();
    }

    @Test
    void aThreadThatTookOneElementInPassingIsNoConsumer() {
        fullQueue("orders", 2)
                .producer("reader", 3_000, 70, at("Reader.read"))
                .consumer("writer", 3_000, 60, at("Writer.write"))
                .consumer("main", 100, 1, at("Main.check"));
        trace.sleeps("main", 0, 3_000, "Main.rest").sleeps("writer", 200, 3_000, "Store.save");

        assertThat(alarms()).containsExactly("slow-consumer orders Store.save");
    }

    @Test
    void aQueueOfUnknownDepthGrowsByItsCounts() {
        SmallTrace.Writer mailbox = trace.queue("mailbox");
        for (int start = 0; start < 3_000; start += 100) {
            trace.add(
                    "interval", "queue", mailbox.id(), "start", start, "duration", 100, "enqueued", 20, "dequeued", 3);
        }
        mailbox.producer("feed", 3_000, 600, at("Feed.read")).consumer("drawer", 3_000, 90, at("Map.next"));
        trace.sleeps("drawer", 0, 3_000, "Map.draw");

        assertThat(alarms()).containsExactly("backlog mailbox Map.draw");
    }
}
