package dev.qtrace.viewer.render.html;

import static dev.qtrace.viewer.render.html.TraceDraft.MILLISECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.render.html.data.Limits;
import dev.qtrace.viewer.render.html.data.PageData;
import dev.qtrace.viewer.render.html.data.PageData.Run;
import dev.qtrace.viewer.render.html.data.PageData.ThreadData;
import dev.qtrace.viewer.render.html.data.PageData.Unlisted;
import dev.qtrace.viewer.render.html.data.PageData.WaitData;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Wait;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HtmlPageTest {
    private static final Limits SMALL = new Limits(10, 3, 4, 20, 20, 20, 20);

    @TempDir
    Path folder;

    private HtmlPage page(TraceDraft draft, Selection selection, Limits limits) {
        Trace trace = Trace.open(draft.writeTo(folder.resolve("trace.jsonl")));
        return HtmlPage.read(trace, selection, List.of(), share -> {}, limits);
    }

    private PageData data(TraceDraft draft) {
        return page(draft, Selection.ALL, SMALL).data();
    }

    private static Selection between(long fromMillis, long toMillis) {
        return new Selection(fromMillis * MILLISECOND, toMillis * MILLISECOND, List.of());
    }

    private static ThreadData thread(PageData data, String name) {
        return data.threads().stream()
                .filter(thread -> thread.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    private static List<Long> millis(ThreadData thread) {
        return thread.waits().stream()
                .map(wait -> wait.call().duration() / MILLISECOND)
                .toList();
    }

    /** One wait in each second, of 1 to 100 ms in a shuffled order. */
    private static TraceDraft hundredWaits() {
        List<Long> lengths =
                new ArrayList<>(LongStream.rangeClosed(1, 100).boxed().toList());
        Collections.shuffle(lengths, new Random(1));
        TraceDraft draft = TraceDraft.ofOneQueue();
        for (int second = 0; second < lengths.size(); second++) {
            draft.add(
                    "wait",
                    "thread=2 queue=1 reason=empty start=%d000ms duration=%dms".formatted(second, lengths.get(second)));
        }
        return draft;
    }

    @Test
    void keepsTheLongestWaitsAndCountsTheRest() {
        PageData data = data(hundredWaits());

        assertThat(millis(thread(data, "consumer")))
                .containsExactlyInAnyOrderElementsOf(
                        LongStream.rangeClosed(91, 100).boxed().toList());
        assertThat(data.waitsLeftOut()).isEqualTo(90);
    }

    @Test
    void longNapsDoNotPushOutShortWaitsForALock() {
        PageData data = data(hundredWaits().add("wait", "thread=1 queue=1 reason=lock start=0 duration=5000"));

        assertThat(thread(data, "producer").waits())
                .extracting(wait -> wait.call().reason())
                .containsExactly(Reason.LOCK);
        assertThat(thread(data, "consumer").waits()).hasSize(9);
    }

    @Test
    void timeWindowGivesEveryWaitInIt() {
        PageData data = page(hundredWaits(), between(20_000, 29_500), SMALL).data();

        assertThat(thread(data, "consumer").waits())
                .extracting(wait -> wait.call().start() / MILLISECOND / 1000)
                .containsExactlyElementsOf(LongStream.range(20, 30).boxed().toList());
        assertThat(data.waitsLeftOut()).isZero();
    }

    @Test
    void chosenQueueHasAllTheRoomForItsWaits() {
        TraceDraft draft =
                hundredWaits().queue(2, "quiet").add("wait", "thread=1 queue=2 reason=empty start=0 duration=1ms");

        PageData data = page(draft, new Selection(Long.MIN_VALUE, Long.MAX_VALUE, List.of("quiet")), SMALL)
                .data();

        assertThat(data.threads()).extracting(ThreadData::name).containsExactly("producer");
        assertThat(millis(thread(data, "producer"))).containsExactly(1L);
        assertThat(data.waitsLeftOut()).isZero();
    }

    @Test
    void waitThatNeverEndsLastsToTheEndOfACutOffTrace() {
        PageData data = data(hundredWaits()
                .add("open", "thread=1 queue=1 reason=full start=99000ms duration=200ms")
                .add("tick", "time=100000ms"));

        ThreadData producer = thread(data, "producer");
        assertThat(producer.waits())
                .map(WaitData::call)
                .extracting(Wait::end, Wait::open)
                .containsExactly(tuple(100_000 * MILLISECOND, true));
        assertThat(producer.idle()).isFalse();
    }

    @Test
    void waitThatEndsAfterTheWindowIsShownOnceWithTheStackThatItHadWhileOpen() {
        TraceDraft draft = TraceDraft.ofOneQueue()
                .stack(7, "com.acme.Parser.emit(Parser.java:52)")
                .add("open", "thread=1 queue=1 reason=full start=1000ms duration=200ms stack=7")
                .add("wait", "thread=1 queue=1 reason=full start=1000ms duration=5000ms wokenBy=2");

        PageData data = page(draft, between(2000, 3000), SMALL).data();

        assertThat(thread(data, "producer").waits()).singleElement().satisfies(wait -> {
            assertThat(wait.call().open()).isFalse();
            assertThat(wait.call().wokenBy()).isEqualTo(2);
            assertThat(data.stacks().get(wait.stack()))
                    .map(frame -> data.frames().get(frame).text())
                    .containsExactly("com.acme.Parser.emit(Parser.java:52)");
        });
    }

    @Test
    void waitTimeThatTheAgentRationedIsPlacedWhereTheTotalsHaveIt() {
        PageData data = data(TraceDraft.ofOneQueue()
                .add("wait", "thread=1 queue=1 reason=full start=100ms duration=300ms")
                .add("activity", "queue=1 thread=1 start=0 duration=500ms fullWaits=1 fullNanos=300ms")
                .add("wait", "thread=1 queue=1 reason=full start=600ms duration=100ms")
                .add("activity", "queue=1 thread=1 start=500ms duration=500ms fullWaits=40 fullNanos=350ms")
                .add("tick", "time=1000ms lostWaits=39"));

        assertThat(thread(data, "producer").unlisted())
                .containsExactly(new Unlisted(
                        500 * MILLISECOND, 1000 * MILLISECOND, Reason.FULL, 1, 250 * MILLISECOND, 400 * MILLISECOND));
    }

    @Test
    void totalsThatRunAheadOfTheirWaitAreNotMistakenForRationedWaits() {
        PageData data = data(TraceDraft.ofOneQueue()
                .add("activity", "queue=1 thread=1 start=0 duration=300ms enqueued=1 fullNanos=200ms")
                .add("wait", "thread=1 queue=1 reason=full start=300ms duration=600ms")
                .add("activity", "queue=1 thread=1 start=900ms duration=10ms fullWaits=2 fullNanos=400ms")
                .add("tick", "time=1000ms lostWaits=1"));

        assertThat(thread(data, "producer").unlisted()).isEmpty();
    }

    @Test
    void longTraceIsMadeCoarserWithoutLosingTotalsOrPeaks() {
        TraceDraft draft = TraceDraft.ofOneQueue();
        int seconds = 2500;
        for (int second = 0; second < seconds; second++) {
            String when = "queue=1 start=%d000ms duration=1000ms ".formatted(second);
            draft.add("interval", when + "enqueued=3 depth=0 maxDepth=" + (second == 1234 ? 4 : 1))
                    .add("activity", when + "thread=2 emptyWaits=3 emptyNanos=500ms")
                    .add("tick", "time=%d000ms lostWaits=3".formatted(second + 1));
        }

        PageData data = data(draft);

        List<Slice> series = data.queues().get(0).series();
        assertThat(series)
                .hasSizeBetween(10, 20)
                .filteredOn(stretch -> stretch.maxDepth() == 4)
                .hasSize(1);
        assertThat(series.stream().mapToLong(slice -> slice.totals().enqueued()).sum())
                .isEqualTo(3L * seconds);
        List<Unlisted> unlisted = thread(data, "consumer").unlisted();
        assertThat(unlisted).hasSizeBetween(5, 20);
        assertThat(unlisted.stream().mapToLong(Unlisted::nanos).sum()).isEqualTo(500 * MILLISECOND * seconds);
        assertThat(data.losses()).hasSizeLessThan(seconds);
        assertThat(data.losses().stream()
                        .mapToLong(loss -> loss.cost().lostWaits())
                        .sum())
                .isEqualTo(3L * seconds);
    }

    @Test
    void samplesInOnePlaceMakeOneRun() {
        PageData data = data(TraceDraft.ofOneQueue()
                .stack(1, "com.acme.Store.save(Store.java:88)")
                .add("sample", "thread=2 time=50ms weight=50ms state=RUNNABLE stack=1")
                .add("sample", "thread=2 time=100ms weight=50ms state=RUNNABLE stack=1")
                .add("sample", "thread=2 time=150ms weight=50ms state=BLOCKED stack=1 owner=1 via=monitor")
                .add("sample", "thread=2 time=200ms weight=50ms state=WAITING queue=1 reason=empty"));

        assertThat(thread(data, "consumer").runs())
                .extracting(Run::end, Run::samples, Run::need, Run::holder)
                .containsExactly(tuple(100 * MILLISECOND, 2, null, 0L), tuple(150 * MILLISECOND, 1, Need.LOCK, 1L));
    }

    @Test
    void queuesAndThreadsThatDoNotFitAreCountedAndTheBusiestStay() {
        TraceDraft draft = new TraceDraft();
        for (int id = 1; id <= 6; id++) {
            draft.thread(id, "worker" + (char) ('A' + id))
                    .queue(id, "queue" + id)
                    .add("interval", "queue=%d start=0 duration=1000ms enqueued=%d".formatted(id, id))
                    .add("activity", "queue=%d thread=%d start=0 duration=1000ms enqueued=%d".formatted(id, id, id));
        }

        PageData data = data(draft);

        assertThat(data.queues()).extracting(queue -> queue.definition().id()).containsExactly(6, 5, 4);
        assertThat(data.threads()).extracting(ThreadData::id).containsExactly(6L, 5L, 4L, 3L);
        assertThat(data.headline().text()).contains("in 6 queues");
        assertThat(String.join(" ", data.about().notes())).contains("3 quieter queues", "2 threads");
    }

    @Test
    void fileCarriesItsLibrariesLicencesAndNoTextFromTheTrace() throws IOException {
        Path file = folder.resolve("page.html");

        page(ImportTrace.draft(), Selection.ALL, Limits.DEFAULT).write(file);

        assertThat(Files.readString(file))
                .contains("Mike Bostock", "Permission to use, copy", "Chris Pettitt", "Lodash")
                .doesNotContain("db-writer", "<!--{{");
    }

    @Test
    void noNameReordersThePageOrEndsInHalfAnEmoji() throws IOException {
        Path file = folder.resolve("page.html");
        TraceDraft draft = hundredWaits().thread(1, "a\u202egnp.exe").thread(2, "x" + "😀".repeat(1500));
        draft.add("wait", "thread=1 queue=1 reason=lock start=0 duration=5000");

        page(draft, Selection.ALL, Limits.DEFAULT).write(file);

        String packed = Files.readString(file).replaceFirst("(?s).*(H4sI[\\w+/=]++).*", "$1");
        JsonNode data = new ObjectMapper()
                .readTree(new GZIPInputStream(
                        new ByteArrayInputStream(Base64.getDecoder().decode(packed))));
        assertThat(data.get("threads").findValuesAsText("name"))
                .containsExactlyInAnyOrder("a\\u202egnp.exe", "x" + "😀".repeat(999) + "…");
    }
}
