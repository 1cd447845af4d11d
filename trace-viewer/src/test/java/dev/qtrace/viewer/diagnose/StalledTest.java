package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.PARK;
import static dev.qtrace.viewer.model.SmallTrace.POOL;
import static dev.qtrace.viewer.model.SmallTrace.WORKER;
import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.report.TraceDiagnosis;
import java.util.List;
import org.junit.jupiter.api.Test;

class StalledTest extends RuleTest {
    private void blockedBeforeTheAttach(String reason, String frame) {
        trace.queue("parcels", "inferred", true);
        trace.add(
                "open",
                "queue",
                1,
                "thread",
                "packer",
                "reason",
                reason,
                "start",
                10,
                "duration",
                200,
                "beforeAttach",
                true,
                "stack",
                List.of(PARK, frame));
    }

    @Test
    void aFullQueueWithNoKnownConsumerBlamesTheWaitingCall() {
        fullQueue("parcels", 0).blocks("packer", "full", 200, at("Packer.pack"));

        assertThat(alarms()).containsExactly("stalled parcels Packer.pack");
    }

    @Test
    void aPutThatBlockedBeforeTheAttachIsAStall() {
        blockedBeforeTheAttach("full", at("Packer.pack"));

        assertThat(alarms()).containsExactly("stalled parcels Packer.pack");
    }

    @Test
    void aPoolThatWasIdleBeforeTheAttachGivesNothing() {
        blockedBeforeTheAttach("empty", WORKER);

        assertThat(TraceDiagnosis.of(trace.model()).findings()).isEmpty();
    }

    @Test
    void aSchedulerWhoseOnlyThreadHangsIsAStall() {
        trace.queue("timers", "pool", POOL, "order", "delay")
                .until(100, 3, 1)
                .consumer("pool-1-thread-1", 50, 1, WORKER);
        trace.samples("pool-1-thread-1", 100, 3_000, "WAITING", List.of(PARK, LATCH, at("Lease.renew"), WORKER));

        assertThat(alarms()).containsExactly("stalled timers Lease.renew");
    }

    @Test
    void aRequestWithNoReplyIsAStall() {
        trace.queue("requests").until(100, 3, 3).producer("main", 50, 3, at("Client.call"));
        trace.queue("replies")
                .until(100, 2, 2)
                .consumer("main", 40, 2, at("Client.call"))
                .blocks("main", "empty", 60, at("Client.call"));

        assertThat(alarms()).containsExactly("stalled replies Client.call");
    }

    private void leavesOneElement(long madeAt) {
        trace.queue("body", "time", madeAt)
                .until(100, 3, 2)
                .consumer("client", 50, 2, at("Client.read"), at("Client.call"));
    }

    @Test
    void aConsumerThatHangsWithAnElementLeftIsAStall() {
        leavesOneElement(0);
        trace.samples("client", 100, 3_000, "WAITING", List.of(PARK, LATCH, at("Client.call")));

        assertThat(alarms()).containsExactly("stalled body Client.call");
    }

    @Test
    void aQueueThatItsConsumerLeftForTheNextOfItsKindIsNoStall() {
        leavesOneElement(0);
        trace.queue("body", "time", 200).consumer("client", 300, 2, at("Client.read"), at("Client.call"));
        trace.samples("client", 100, 3_000, "WAITING", List.of(PARK, LATCH, at("Client.call")));

        assertThat(alarms()).isEmpty();
    }

    @Test
    void aQueueThatItsConsumerLeftForItsPoolIsNoStall() {
        leavesOneElement(0);
        int pool = trace.queue("clients", "pool", POOL).id();
        trace.samples("client", 100, 1_400, "WAITING", List.of(PARK, LATCH, at("Client.call")));
        trace.samples("client", 1_400, 3_000, "WAITING", List.of(PARK, WORKER), "queue", pool, "reason", "empty");

        assertThat(alarms()).isEmpty();
    }

    @Test
    void aLibrarysCacheThatHoldsASpareObjectIsNoStall() {
        trace.queue("randoms")
                .until(100, 1, 0, "emptyPolls", 1)
                .producer("main", 50, 1)
                .site(
                        "main",
                        "consumer",
                        "poll",
                        "org.apache.Ids.next(Ids.java:1)",
                        "org.apache.Starter.run(Starter.java:1)",
                        "org.apache.Server.start(Server.java:1)",
                        at("Main.main"));
        trace.sleeps("main", 100, 3_000, "Main.main");

        assertThat(alarms()).isEmpty();
    }
}
