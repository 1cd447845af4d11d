package dev.qtrace.viewer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiffCommandTest {
    @TempDir
    Path folder;

    @Test
    void showsWhatAFixDidAndLeavesOutWhatStayed() throws IOException {
        String text = diff(
                new ServiceTrace("a").slow("orders", 31).healthy("mails", 32),
                new ServiceTrace("b").healthy("mails", 32).healthy("orders", 31));

        assertThat(text)
                .contains("GONE slow consumer on \"orders\"", "com.acme.Store.save(Store.java:88)")
                .contains("orders (ArrayBlockingQueue, Service.java:31)", "capacity 16 64", "completed 50/s 500/s 10x")
                .contains("producers wait 90% 0% -90 points", "1 unchanged or idle queue not shown")
                .doesNotContain("mails", "NEW", "Only");
    }

    @Test
    void aQueueThatMovedToAnothersLineIsStillItself() throws IOException {
        String text = diff(
                new ServiceTrace("a").slow("orders", 31).healthy("mails", 32),
                new ServiceTrace("b").healthy("audits", 31).slow("orders", 32).healthy("mails", 33));

        assertThat(text)
                .contains("STILL slow consumer on \"orders\"", "Only after: audits", "2 unchanged or idle queues")
                .doesNotContain("GONE", "NEW");
    }

    @Test
    void aRenamedQueueIsMatchedByItsPlace() throws IOException {
        String text = diff(new ServiceTrace("a").healthy("orders", 31), new ServiceTrace("b").slow("purchases", 35));

        assertThat(text)
                .contains(
                        "NEW slow consumer",
                        "orders -> purchases (ArrayBlockingQueue, Service.java:31 -> Service.java:35)");
    }

    @Test
    void aQueueSeenByAnAttachIsMatchedByTheMethodThatTakesFromIt() throws IOException {
        String taking = "'type':'site','queue':1,'thread':11,'time':1,'role':'consumer','op':'take','stack':1";
        ServiceTrace attached = new ServiceTrace("a")
                .slow("orders", 31)
                .line(taking)
                .line(
                        "'type':'queue','id':1,'class':'java.util.concurrent.ArrayBlockingQueue','capacity':16,'partial':true");

        assertThat(diff(attached, new ServiceTrace("b").slow("orders", 31).line(taking)))
                .contains("STILL slow consumer")
                .doesNotContain("Only");
    }

    @Test
    void aFindingWhoseQueueHasVanishedIsNotGone() throws IOException {
        String text = diff(
                new ServiceTrace("a").slow("orders", 31).healthy("mails", 32),
                new ServiceTrace("b").healthy("mails", 32));

        assertThat(text)
                .contains("VANISHED slow consumer on \"orders\"", "Only before: orders")
                .doesNotContain("GONE");
    }

    @Test
    void aFindingThatWentWithTheWorkIsInDoubt() throws IOException {
        String text =
                diff(new ServiceTrace("a").slow("orders", 31), new ServiceTrace("b").pool("orders", 31, 5, 1, 90));

        assertThat(text).contains("GONE? slow consumer", "less than half as much work", "completed 50/s 5.0/s");
    }

    @Test
    void taskLatencyLeadsAndIdlenessAndChanceAreLeftOut() throws IOException {
        String text = diff(
                new ServiceTrace("a")
                        .pool("mails", 31, 100, 10, 40)
                        .pool("audits", 32, 4, 10, 40)
                        .pool("orders", 33, 100, 10, 40)
                        .pool("idler", 34, 100, 10, 40),
                new ServiceTrace("b")
                        .pool("mails", 31, 50, 10, 40)
                        .pool("audits", 32, 5, 11, 40)
                        .pool("orders", 33, 100, 80, 40)
                        .pool("idler", 34, 100, 10, 88));

        assertThat(text)
                .containsSubsequence(
                        "orders (", "task latency p50", "task latency p99", "mails (", "completed 100/s 50/s -50%")
                .doesNotContain("audits", "idler", "consumers wait", " in 100/s");
    }

    @Test
    void theIdleTimeOfPooledConnectionsAndALibrarysCachesAreNoChange() {
        String cases = "../corpus/traces/cases/start/";

        assertThat(Outcome.of("diff", cases + "ShopHealthy.jsonl.gz", cases + "ShopSlowAudit.jsonl.gz")
                        .words())
                .containsPattern("connectionBag \\(.*\\R.*\\R consumers wait 0% .*\\R completed .*\\R\\R")
                .doesNotContain("ConcurrentDateFormat", "ConvertersForPair", "writeBuffer");
        assertThat(Outcome.of("diff", cases + "ShopSlowAudit.jsonl.gz", cases + "ShopHealthy.jsonl.gz")
                        .words())
                .contains("GONE pool exhausted");
    }

    private String diff(ServiceTrace before, ServiceTrace after) throws IOException {
        return Outcome.of("diff", before.write(folder.resolve("a.jsonl")), after.write(folder.resolve("b.jsonl")))
                .words();
    }
}
