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
                .contains("orders (ArrayBlockingQueue, Service.java:31)", "capacity 16 64", "out 50/s 500/s 10x")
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

    private String diff(ServiceTrace before, ServiceTrace after) throws IOException {
        return Outcome.of("diff", before.write(folder.resolve("a.jsonl")), after.write(folder.resolve("b.jsonl")))
                .words();
    }
}
