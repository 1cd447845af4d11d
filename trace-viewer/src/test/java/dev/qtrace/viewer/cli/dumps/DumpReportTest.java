package dev.qtrace.viewer.cli.dumps;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.cli.os.PerformanceData.Collector;
import dev.qtrace.viewer.render.terminal.Terminal;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DumpReportTest {
    private static final String TAKE = "\tat com.acme.Store.take(Store.java:7)\n";

    @Test
    void aThreadStandsStillOnlyIfItsStackAndItsCpuTimeDo() {
        String first = thread(1, "still", 5, TAKE) + thread(2, "busy", 5, TAKE) + thread(3, "moving", 5, TAKE);
        String last = thread(1, "still", 5, TAKE)
                + thread(2, "busy", 90, TAKE)
                + thread(3, "moving", 5, TAKE.replace('7', '8'))
                + thread(4, "new", 5, TAKE);

        assertThat(report(first, first, last))
                .contains("\"still\"  WAITING, stood still in all 3 dumps")
                .contains("\"busy\"  WAITING, here in all 3 dumps, but ran in between")
                .contains("\"moving\"  WAITING, moved", "\"new\"  WAITING, moved");
    }

    @Test
    void aMonitorIsHeldByItsOwnerAndNotByAThreadThatWaitsOnIt() {
        String monitor = " <0x00000000f82f08f8> (a java.lang.Class for com.acme.Store)\n";
        String dump = thread(1, "owner", 0, "\tat com.acme.Store.save(Store.java:3)\n\t- locked" + monitor)
                + thread(2, "waiter", 0, TAKE + "\t- waiting on" + monitor + TAKE + "\t- locked" + monitor);

        assertThat(report(dump))
                .containsOnlyOnce("holds Store.class 0xf82f08f8")
                .containsOnlyOnce("waits for Store.class 0xf82f08f8 (held by \"owner\")");
    }

    @Test
    void aDeepStackShowsItsInnermostFramesAndTheApplications() {
        String library = "\tat java.util.HashMap.get(java.base@17.0.15/HashMap.java:1)\n".repeat(1024);

        assertThat(report(thread(1, "deep", 0, library + TAKE)))
                .contains("    at java.util.HashMap.get(HashMap.java:1)\n".repeat(3) + "    ...\n")
                .contains("(HashMap.java:1)\n    at com.acme.Store.take(Store.java:7)\n");
    }

    @Test
    void aNameStaysText() {
        assertThat(report(thread(1, "a\" \n\033[2J", 0, TAKE))).startsWith("\"a\" \\n\\u001b[2J\"  WAITING");
    }

    @Test
    void whatIsLeftOutIsCounted() {
        String many = IntStream.range(0, 23)
                .mapToObj(line -> thread(line, "worker", 0, TAKE.replace("7", "" + line)))
                .collect(Collectors.joining());

        assertThat(report(many + thread(50, "Service Thread", 0, "") + thread(51, "Signal Dispatcher", 0, "")))
                .contains("Not shown: 3 more stacks, and 2 threads of the JVM's own.");
    }

    @Test
    void collectionsDuringTheDumpsAreToldApart() {
        assertThat(report(thread(1, "main", 0, TAKE))).containsPattern("full +12 +5\\S* s +2 +2\\S* s");
    }

    private static String thread(int id, String name, int cpuMillis, String stack) {
        return "\"" + name + "\" #" + id + " prio=5 os_prio=0 cpu=" + cpuMillis + ".00ms tid=0x01 nid=0x2 waiting\n"
                + "   java.lang.Thread.State: WAITING (parking)\n" + stack + "\n";
    }

    private static String report(String... dumps) {
        StringWriter text = new StringWriter();
        DumpReport.print(
                new ThreadDumps(
                        List.of(dumps),
                        Path.of("dumps.txt"),
                        List.of(new Collector("full", 10, Duration.ofSeconds(3))),
                        List.of(new Collector("full", 12, Duration.ofSeconds(5)))),
                Terminal.plain(new PrintWriter(text), new PrintWriter(text)));
        return text.toString().replace(System.lineSeparator(), "\n");
    }
}
