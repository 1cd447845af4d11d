package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.POOL;
import static dev.qtrace.viewer.model.SmallTrace.WORKER;
import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.model.SmallTrace;
import java.util.List;
import org.junit.jupiter.api.Test;

class RejectedTest extends RuleTest {
    private SmallTrace.Writer nearlyFull(Object... definition) {
        trace.sleeps("worker", 0, 3_000, "Mail.send");
        return trace.queue("mail", definition).until(100, 9, 0).consumer("worker", 3_000, 145, WORKER);
    }

    @Test
    void countsAnExecutorsRejections() {
        nearlyFull("capacity", 10, "pool", POOL, "rejectPolicy", POOL + "$AbortPolicy")
                .until(3_000, 5, 5, "failedOffers", 15, "rejected", 15);

        assertThat(first().summary())
                .startsWith("The pool was full and rejected 435 of 580 tasks")
                .doesNotContain("likely");
        assertThat(first().culprit().method()).isEqualTo("com.acme.Mail.send");
    }

    @Test
    void aBurstOfRejectionsIsOnlyAWarning() {
        nearlyFull("capacity", 10, "pool", POOL, "rejectPolicy", POOL + "$AbortPolicy")
                .until(300, 5, 5, "failedOffers", 15, "rejected", 15)
                .until(400, 0, 9);

        assertThat(first().kind()).isEqualTo(Kind.REJECTED);
        assertThat(first().severity()).isEqualTo(Severity.WARNING);
    }

    @Test
    void aFailedOfferThatOnlyGrowsAPoolIsNoAlarm() {
        nearlyFull("capacity", 10, "pool", POOL).until(3_000, 5, 5, "failedOffers", 2);

        assertThat(alarms()).isEmpty();
    }

    @Test
    void anOfferFollowedByAPutIsNoAlarm() {
        nearlyFull("capacity", 10)
                .until(3_000, 5, 5, "failedOffers", 2, "retriedOffers", 2, "fullWaits", 2, "fullNanos", 3);

        assertThat(alarms()).isEmpty();
    }

    @Test
    void failedOffersAreLikelyLost() {
        nearlyFull("capacity", 10).until(3_000, 5, 5, "failedOffers", 5);

        assertThat(first().kind()).isEqualTo(Kind.REJECTED);
        assertThat(first().summary()).contains("145 of 290 offers failed", "likely");
    }

    @Test
    void aProducerThatChecksForRoomAndAddsNothingLikelyDrops() {
        nearlyFull("capacity", 10)
                .until(3_000, 5, 5, "capacityChecks", 30)
                .activity("web", 3_000, "enqueued", 154, "capacityChecks", 870);

        assertThat(first().kind()).isEqualTo(Kind.REJECTED);
        assertThat(first().summary()).contains("The other 725 were likely dropped");
    }

    @Test
    void aMonitorThatChecksForRoomDropsNothing() {
        nearlyFull("capacity", 10)
                .until(3_000, 5, 5, "capacityChecks", 30)
                .activity("web", 3_000, "enqueued", 154)
                .activity("metrics", 3_000, "capacityChecks", 870);

        assertThat(alarms()).isEmpty();
    }

    @Test
    void aBurstThatTheCallerRunsIsNoAlarm() {
        nearlyFull("capacity", 10, "pool", POOL, "rejectPolicy", POOL + "$CallerRunsPolicy")
                .until(500, 5, 5, "failedOffers", 9, "rejected", 9)
                .until(600, 0, 9);

        assertThat(alarms()).isEmpty();
    }

    @Test
    void oneLambdaSubmittedOftenIsNotARetry() {
        nearlyFull("capacity", 10, "pool", POOL, "rejectPolicy", "com.acme.LogAndDrop")
                .until(3_000, 5, 5, "failedOffers", 15, "retriedOffers", 15, "rejected", 15)
                .producer("web", 3_000, 154, SUBMIT, at("Web.order"));

        assertThat(alarms()).containsExactly("rejected worker Mail.send");
    }

    @Test
    void aLibraryThatDiscardsItsOwnChoresIsNoAlarm() {
        trace.queue(
                        "adder",
                        "capacity",
                        2,
                        "pool",
                        POOL,
                        "rejectPolicy",
                        POOL + "$DiscardPolicy",
                        "stack",
                        List.of("com.zaxxer.hikari.Pool.<init>(Pool.java:1)", at("Main.main")))
                .until(100, 2, 0)
                .until(3_000, 5, 5, "failedOffers", 15, "rejected", 15)
                .consumer("adder", 3_000, 145, WORKER);

        assertThat(alarms()).isEmpty();
    }

    @Test
    void aProducerThatSleepsBetweenItsCheckAndItsAddIsHeldBack() {
        nearlyFull("capacity", 10)
                .until(3_000, 5, 5, "sizeCalls", 30)
                .activity("web", 3_000, "enqueued", 154, "sizeCalls", 870)
                .site("web", "observer", "size", "com.acme.Web.send(Web.java:10)")
                .site("web", "producer", "add", "com.acme.Web.send(Web.java:13)");
        trace.samples("web", 100, 3_000, "TIMED_WAITING", List.of(SmallTrace.SLEEP, "com.acme.Web.send(Web.java:11)"));

        assertThat(alarms()).containsExactly("slow-consumer mail Mail.send");
    }
}
