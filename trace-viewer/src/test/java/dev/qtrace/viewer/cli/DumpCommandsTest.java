package dev.qtrace.viewer.cli;

import static dev.qtrace.viewer.cli.JstackDraft.SLEEP;
import static dev.qtrace.viewer.cli.JstackDraft.deadlock;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands on thread dumps: series, exit statuses, and bad input. */
class DumpCommandsTest {
    @TempDir
    Path folder;

    @Test
    void aSeriesIsOrderedByItsTimesAndTellsWhoMovedAndWhoComputed() throws IOException {
        List<Path> files = new ArrayList<>();
        for (int second : List.of(2, 0, 1)) {
            String dump = new JstackDraft(second)
                    .thread("still", "TIMED_WAITING", SLEEP, "com.acme.Cron.run(Cron.java:1)")
                    .thread("hot", "RUNNABLE", "com.acme.Loop.spin(Loop.java:1" + second + ")")
                    .toString();
            files.add(write(
                    "d" + files.size(),
                    "INFO order 7 is due at 2026-03-0" + (3 - second) + " 12:00:00\n"
                            + dump.replace("#2 prio=5 os_prio=0 cpu=1.50", "#2 prio=5 cpu=" + 900 * second + ",00")));
        }

        assertThat(Outcome.of("report", files.get(0), files.get(1), files.get(2), files.get(1))
                        .text())
                .contains("3 dumps of 2 threads over 2.0 s, but hot kept computing in Loop.spin")
                .contains("still: sleeping, stood still in all 3 dumps")
                .contains("hot: on the CPU, moved, used 90% of a core", "Loop.java:12")
                .isEqualTo(Outcome.of("report", folder).text());
    }

    @Test
    void dumpsOfDifferentJvmsAreKeptApartAndTheWorstComesFirst() throws IOException {
        Path hung = write("hung", deadlock(0));
        Path idle = write(
                "idle",
                new JstackDraft(1).idleWorker("pool-1-thread-1").toString().replace("tid=0x7f00", "tid=0x7e00"));

        JsonNode report = Outcome.of("report", "--json", idle, hung).json();

        assertThat(report.findValuesAsText("verdict")).containsExactly("stall", "unsure");
        assertThat(report.findValuesAsText("dumps")).containsExactly("1", "1");
        assertThat(Outcome.of("report", idle, hung).text())
                .containsSubsequence("One of 2 JVMs", "deadlock", "One of 2 JVMs");
    }

    @Test
    void failOnWorksAsForATrace() throws IOException {
        String idle = new JstackDraft(0).idleWorker("pool-1-thread-1").toString();

        assertThat(Outcome.of("report", "--fail-on", "critical", write("hung", deadlock(0)))
                        .status())
                .isEqualTo(1);
        assertThat(Outcome.of("report", "--fail-on", "info", write("idle", idle))
                        .status())
                .isZero();
        assertThat(Outcome.of("report", "--fail-on", "info", write("cut", idle.substring(0, idle.indexOf("\"VM"))))
                        .status())
                .isEqualTo(2);
    }

    @Test
    void aCutDumpIsReadAsFarAsItGoesAndSaysSo() throws IOException {
        String whole = deadlock(0).toString();
        String json =
                "{\"threadDump\": {\"threadContainers\": [{\"threads\": [{\"tid\": \"1\", \"stack\": [\"a.B.c(B.java:1)\"]}, {\"ti";

        assertThat(Outcome.of("report", write("cut", whole.substring(0, whole.indexOf("LinkedBlocking"))))
                        .text())
                .contains("CRITICAL  deadlock", "Note: a dump is cut off");
        assertThat(Outcome.of("report", write("cut", json)).text())
                .startsWith("No cause found in 1 dump of 1 thread, but a dump is cut off");
    }

    @Test
    void aSignOfVirtualThreadsThatAreLeftOutIsTold() throws IOException {
        Path file = write(
                "dump",
                new JstackDraft(0)
                        .thread("carrier", "WAITING", "jdk.internal.vm.Continuation.run(Continuation.java:251)"));

        assertThat(Outcome.of("report", file).text())
                .startsWith("No cause found")
                .contains("virtual threads are left out", "Thread.dump_to_file -format=json");
    }

    @Test
    void diffShowsWhatWentAndWhatCame() throws IOException {
        Path hung = write("hung", deadlock(0));
        Path idle = write("idle", new JstackDraft(1).idleWorker("pool-1-thread-1"));

        assertThat(Outcome.of("diff", hung, idle).words()).contains("GONE? deadlock", "com.acme.Bank.debit 1 0");
        assertThat(Outcome.of("diff", idle, hung).words()).contains("NEW deadlock");
        assertThat(Outcome.of("diff", hung, hung).words())
                .contains("STILL deadlock")
                .doesNotContain("GONE");
    }

    @Test
    void viewWritesThePageBesideTheDumpAndNeverOverIt() throws IOException {
        Path dump = write("dump.json", deadlock(0));

        assertThat(Outcome.of("view", dump).text()).contains("dump.html");
        assertThat(folder.resolve("dump.html"))
                .content()
                .startsWith("<!DOCTYPE html>")
                .doesNotContain("com.acme");
        Outcome.of("view", dump, "-o", dump).isRefusal("will not overwrite");
    }

    @Test
    void aFileWithNoThreadIsRefusedWithWhatIsAccepted() throws IOException {
        Path log = write("log", "java.io.IOException: Broken pipe\n\tat com.acme.Api.reply(Api.java:40)\n");

        Outcome.of("report", log).isRefusal("no thread found");
        Outcome.of("view", log).isRefusal("thread dumps from jstack");
        assertThat(Outcome.of("report", log, write("dump", deadlock(0))).err()).contains("skipped: " + log);
        Outcome.of("report", "--queue", "orders", folder.resolve("dump")).isRefusal("are for traces");
    }

    @Test
    void inputPastALimitIsRefused() throws IOException {
        try (RandomAccessFile sparse =
                new RandomAccessFile(folder.resolve("huge").toFile(), "rw")) {
            sparse.writeBytes("a log\n");
            sparse.setLength(5L << 30);
        }
        String heading = "\"main\" #1 prio=5 tid=0x1 nid=0x1 runnable\n";
        String frame = "\tat a.B.c(B.java:1)\n";

        Outcome.of("report", folder.resolve("huge")).isRefusal("more than 4 GB");
        Outcome.of("report", write("wide", "x".repeat(17 << 20))).isRefusal("a line of more than 16 MB");
        Outcome.of("report", write("deep", "{\"threads\":[" + "[".repeat(200))).isRefusal("nested more than 100 deep");
        Outcome.of("report", write("tall", heading + frame.repeat(100_001))).isRefusal("more than 100,000 frames");
        Outcome.of("report", write("many", (heading + frame).repeat(2_001))).isRefusal("more than 2,000 dumps");
    }

    @Test
    void theOneLineOfADumpInJsonMayBeLonger() throws IOException {
        String thread = "{\"tid\": \"%d\", \"stack\": [\"a.B.c(B.java:1)\"]}";
        String json =
                "{\"threads\": [" + thread.formatted(1) + "," + " ".repeat(17 << 20) + thread.formatted(2) + "]}\n";

        assertThat(Outcome.of("report", write("wide", json)).text()).contains("1 dump of 2 threads");
    }

    private Path write(String name, Object text) throws IOException {
        return Files.writeString(folder.resolve(name), text.toString());
    }
}
