package dev.qtrace.agent.record.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import com.sun.management.ThreadMXBean;
import dev.qtrace.agent.boot.WithProbes;
import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Event;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(WithProbes.class)
class TraceWriterTest {
    private static final long SECOND = 1_000_000_000;
    private static final long LARGE = 1 << 30;

    @TempDir
    Path directory;

    @Test
    void eachSegmentStartsWithTheHeaderAndTheNoticesAndNoRecordIsLostBetweenThem() throws IOException {
        TraceWriter out = writer(80_000);
        Event.Notice.post("behind", "late");
        out.notice((Event.Notice) Event.drain());
        for (int time = 0; time < 1000; time++) {
            out.insist(Ration.TOTALS);
            out.begin("tick").put("time", time).end();
        }
        out.close("exit");

        assertThat(out.segment()).isEqualTo(2);
        List<String> records = new ArrayList<>();
        for (String name : List.of("x.jsonl", "x.1.jsonl", "x.2.jsonl")) {
            List<String> lines = Files.readAllLines(directory.resolve(name));
            assertThat(lines.get(0)).startsWith("{\"type\":\"header\"");
            assertThat(lines.get(1)).contains("\"code\":\"behind\"");
            records.addAll(lines.subList(2, lines.size()));
        }
        assertThat(records.remove(1000)).startsWith("{\"type\":\"end\"");
        assertThat(records)
                .isEqualTo(IntStream.range(0, 1000)
                        .mapToObj(time -> "{\"type\":\"tick\",\"time\":" + time + "}")
                        .toList());
    }

    @Test
    void aFloodOfDetailStopsAtTheBandwidthAndLeavesTheTotalsTheirShare() throws IOException {
        TraceWriter out = writer(LARGE);

        assertThat(flood(out, Ration.DETAIL)).isBetween(190_000L, 201_000L);
        assertThat(flood(out, Ration.TOTALS)).isBetween(62_000L, 63_000L);

        Budget.advanceClock(SECOND / 10);
        assertThat(flood(out, Ration.DETAIL)).isBetween(13_000L, 15_000L);
        out.close("exit");
    }

    @Test
    void anIdleProgramBorrowsNothing() throws IOException {
        TraceWriter out = writer(LARGE);

        assertThat(flood(out, Ration.IDLE)).isBetween(1800L, 1900L);
        assertThat(out.admits(Ration.DETAIL)).isTrue();
        out.close("exit");
    }

    @Test
    void atTheEndAllTotalsAreAdmittedAndNoMoreDetail() throws IOException {
        TraceWriter out = writer(LARGE);
        flood(out, Ration.DETAIL);
        flood(out, Ration.TOTALS);

        out.finishing();

        assertThat(out.admits(Ration.TOTALS)).isTrue();
        assertThat(out.admits(Ration.DETAIL)).isFalse();
        out.close("exit");
    }

    @Test
    void aRecordThatIsBegunInsideAnotherIsWrittenBeforeIt() throws IOException {
        TraceWriter out = writer(LARGE);
        out.begin("wait").put("start", 1);
        out.begin("queue").put("id", 2);
        out.begin("stack").put("id", 3).end();
        out.put("stack", 3).end();
        out.put("queue", 2).end();
        out.close("exit");

        assertThat(Files.readAllLines(directory.resolve("x.jsonl")).subList(1, 4))
                .containsExactly(
                        "{\"type\":\"stack\",\"id\":3}",
                        "{\"type\":\"queue\",\"id\":2,\"stack\":3}",
                        "{\"type\":\"wait\",\"start\":1,\"queue\":2}");
    }

    @Test
    void aRecordThatAnErrorCutShortIsDropped() throws IOException {
        TraceWriter out = writer(LARGE);
        out.begin("tick").put("time", 1).end();
        out.begin("stack").put("frames", new String[] {"x".repeat(20_000)});

        out.recover();
        out.close("exit");

        assertThat(Files.readAllLines(directory.resolve("x.jsonl")))
                .extracting(line -> line.split("\"", -1)[3])
                .containsExactly("header", "tick", "end");
    }

    @Test
    void afterAnErrorInAnInnerRecordANoticeIsWrittenWithoutAllocating() throws IOException {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        String code = "out-of-memory";
        TraceWriter out = writer(LARGE);
        out.rehearse(code, code);
        out.begin("wait").put("className", "x".repeat(400));
        assertThatNullPointerException().isThrownBy(() -> out.begin("stack").put("frames", new Object[] {"a", null}));
        threads.getCurrentThreadAllocatedBytes();

        long before = threads.getCurrentThreadAllocatedBytes();
        out.recover();
        out.writeNotice(code, code);
        long allocated = threads.getCurrentThreadAllocatedBytes() - before;
        out.begin("wait").begin("stack").end();
        out.end();
        out.close("exit");

        assertThat(allocated).isZero();
        assertThat(Files.readAllLines(directory.resolve("x.jsonl")))
                .extracting(line -> line.split("\"", -1)[3])
                .containsExactly("header", "notice", "stack", "wait", "end");
    }

    private TraceWriter writer(long maxSize) throws IOException {
        return new TraceWriter(
                TraceFile.create(directory.resolve("x.jsonl").toFile(), maxSize), new Settings(name -> false));
    }

    /** Returns the bytes that were admitted. */
    private long flood(TraceWriter out, Ration ration) throws IOException {
        out.flush();
        long before = Files.size(directory.resolve("x.jsonl"));
        while (out.admits(ration)) {
            out.begin("tick").put("time", 1_000_000).end();
        }
        out.flush();
        return Files.size(directory.resolve("x.jsonl")) - before;
    }
}
