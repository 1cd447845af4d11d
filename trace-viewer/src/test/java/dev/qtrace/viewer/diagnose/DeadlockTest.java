package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.model.SmallTrace;
import java.util.List;
import org.junit.jupiter.api.Test;

class DeadlockTest extends RuleTest {
    private SmallTrace.Writer twoStagesFeedEachOther() {
        fullQueue("links", 0)
                .consumer("fetcher", 100, 1, at("Fetcher.run"))
                .blocks("parser", "full", 210, at("Parser.follow"))
                .blocks("seeder", "full", 300, at("Seeder.run"));
        return fullQueue("pages", 0)
                .consumer("parser", 100, 1, at("Parser.run"))
                .blocks("fetcher", "full", 200, at("Fetcher.deliver"));
    }

    @Test
    void tellsACycleOfQueuesAsAChainAndKeepsBystandersOutOfIt() {
        twoStagesFeedEachOther();

        assertThat(alarms()).containsExactly("deadlock links Parser.follow");
        assertThat(first().evidence())
                .startsWith(
                        "1. parser, at Parser.follow(Parser.java:7), is waiting for room in \"links\", which only fetcher can make.",
                        "2. fetcher, at Fetcher.deliver(Fetcher.java:7), is waiting for room in \"pages\", which only parser can make.",
                        "Also stuck: seeder.");
    }

    @Test
    void aConsumerThatCouldStillMoveMeansNoDeadlock() {
        twoStagesFeedEachOther().consumer("spare-parser", 100, 1, at("Parser.run"));
        trace.sleeps("spare-parser", 200, 3_000, "Parser.download");

        assertThat(alarms()).isNotEmpty().noneMatch(alarm -> alarm.startsWith("deadlock"));
    }

    @Test
    void blamesThePutUnderAMonitorThatTheConsumerNeeds() {
        fullQueue("outbox", 0)
                .consumer("uploader", 100, 1, at("Uploader.run"))
                .blocks("feeder", "full", 200, at("Tracker.dispatch"));
        trace.samples(
                "uploader", 210, 3_000, "BLOCKED", List.of(at("Tracker.confirm")), "owner", "feeder", "via", "monitor");

        assertThat(alarms()).containsExactly("deadlock outbox Tracker.dispatch");
    }

    @Test
    void joiningAProducerBeforeTakingIsLikelyOne() {
        fullQueue("results", 0).blocks("scanner", "full", 200, at("Scanner.emit"));
        trace.add("role", "queue", 1, "role", "consumer", "frame", "com.acme.Main.main(Main.java:9)");
        trace.samples("main", 1_000, 3_000, "WAITING", List.of(at("Main.main")), "owner", "scanner", "via", "join");

        assertThat(alarms()).containsExactly("deadlock results Scanner.emit");
        assertThat(first().summary()).contains("likely");
    }

    @Test
    void findsACycleOfMonitorsWithNoQueueInIt() {
        trace.samples("one", 0, 3_000, "BLOCKED", List.of(at("Bank.debit")), "owner", "two", "via", "monitor");
        trace.samples("two", 100, 3_000, "BLOCKED", List.of(at("Bank.credit")), "owner", "one", "via", "monitor");

        assertThat(alarms()).containsExactly("deadlock null Bank.credit");
    }

    @Test
    void aWorkerThatFeedsItselfAndHasRunOutIsIdle() {
        trace.queue("frontier")
                .until(100, 9, 9)
                .until(3_000, 0, 0, "emptyNanos", 100)
                .producer("crawler", 90, 9, at("Crawler.run"))
                .consumer("crawler", 90, 9, at("Crawler.run"))
                .blocks("crawler", "empty", 95, at("Crawler.run"));

        assertThat(alarms()).isEmpty();
    }
}
