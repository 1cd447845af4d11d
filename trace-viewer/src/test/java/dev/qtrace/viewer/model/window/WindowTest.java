package dev.qtrace.viewer.model.window;

import static dev.qtrace.viewer.trace.read.RunningService.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.RunningService;
import dev.qtrace.viewer.trace.read.Tail;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.values.Span;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WindowTest {
    @TempDir
    Path folder;

    private RunningService service;

    @BeforeEach
    void start() {
        service = new RunningService(folder.resolve("a.jsonl"));
    }

    @Test
    void coversTheLastMinutesAndStillKnowsWhoDiedAndWhoWaits() throws IOException {
        service.healthy(10).consumerDies(50).nextSegment().healthy(0);
        ticks(250);

        Window window = read();

        for (Model model : List.of(window.model(), modelOf(window.clip()))) {
            TracedQueue orders = model.queue(1).orElseThrow();
            assertThat(model.span()).isEqualTo(new Span(240 * SECOND, 310 * SECOND));
            assertThat(orders.name()).isEqualTo("orders");
            assertThat(orders.depth()).isEqualTo(16);
            assertThat(orders.threads(Role.CONSUMER)).map(TracedThread::name).containsExactly("writer");
            assertThat(model.thread(2).orElseThrow().death().orElseThrow().stacks())
                    .anyMatch(stack -> stack.frames().toString().contains("Store.save"));
            assertThat(orders.openWaits())
                    .singleElement()
                    .matches(wait ->
                            wait.span().start() == 10 * SECOND && !wait.stack().isEmpty());
            assertThat(model.summary().missingSegments()).isZero();
        }
    }

    @Test
    void aWaitThatEndedIsNotOpenAgainLater() {
        service.line("'type':'open','thread':1,'queue':1,'reason':'full','start':5,'duration':0")
                .line("'type':'wait','thread':1,'queue':1,'reason':'full','start':5,'duration':9")
                .line("'type':'wait','thread':1,'queue':1,'reason':'full','start':20,'duration':9")
                .line("'type':'held','thread':1,'queue':1,'time':30,'since':25")
                .line("'type':'held','thread':1,'queue':1,'time':40,'since':25,'returned':true");
        ticks(130);

        TracedQueue orders = read().model().queue(1).orElseThrow();

        assertThat(orders.openWaits()).isEmpty();
        assertThat(orders.loans()).isEmpty();
    }

    @Test
    void leasesUnfinishedFuturesAndPeersLastUntilTheirEndsAreWritten() throws IOException {
        service.line("'type':'blocker','id':7,'kind':'condition','class':'Pool','time':0")
                .line("'type':'lease','blocker':7,'thread':1,'time':30,'since':20")
                .line("'type':'lease','blocker':7,'thread':1,'time':30,'since':25")
                .line("'type':'lease','blocker':7,'thread':1,'time':40,'since':25,'returned':true")
                .line("'type':'pending','thread':1,'start':6,'duration':9,'count':1,'open':true")
                .line("'type':'pending','thread':1,'start':6,'duration':19,'count':3,'open':true")
                .line("'type':'pending','thread':1,'start':7,'duration':9,'count':1,'open':true")
                .line("'type':'pending','thread':1,'start':7,'duration':19")
                .line("'type':'stay','thread':2,'start':5,'duration':9,'state':'RUNNABLE','open':true")
                .line(
                        "'type':'stay','thread':2,'start':5,'duration':19,'state':'RUNNABLE','peer':1,'port':5432,'open':true");
        ticks(130);

        Window window = read();

        for (Model model : List.of(window.model(), modelOf(window.clip()))) {
            assertThat(model.blocker(7).orElseThrow().loans())
                    .singleElement()
                    .matches(loan -> loan.span().start() == 20 && !loan.returned());
            assertThat(model.pending()).singleElement().matches(stages -> stages.start() == 6 && stages.count() == 3);
            assertThat(model.thread(2).orElseThrow().stays(model.span()))
                    .singleElement()
                    .matches(stay -> stay.peer() != null && stay.peer().port() == 5432);
        }
    }

    @Test
    void aWaitOnABlockerLastsUntilItsEndIsWritten() throws IOException {
        String stay = "'type':'stay','thread':%d,'start':5,'duration':9,'stack':4,'on':7,'state':%s";
        service.line("'type':'blocker','id':7,'kind':'latch','class':'java.util.concurrent.CountDownLatch','time':0")
                .line(stay + ",'open':true", 1, "\"WAITING\"")
                .line(stay + ",'open':true", 2, "\"WAITING\"")
                .line(stay, 2, "\"RUNNABLE\"")
                .nextSegment();
        ticks(130);

        Window window = read();

        Model model = window.model();
        assertThat(model.thread(1).orElseThrow().stays(model.span())).hasSize(1);
        assertThat(model.thread(2).orElseThrow().stays(model.span())).isEmpty();
        assertThat(write(window.clip())).content().contains("CountDownLatch");
    }

    @Test
    void anHourLaterABlockerStillHasTheReleasesAndCodeOfThoseFoldedIntoIt() {
        String latch = "'type':'blocker','kind':'latch','class':'java.util.concurrent.CountDownLatch','time':0,";
        service.line(latch + "'id':7")
                .line("'type':'release','blocker':7,'thread':2,'time':3,'stack':4")
                .line(latch + "'id':8,'folded':1")
                .line(latch + "'id':7,'into':8")
                .line("'type':'role','blocker':8,'role':'releaser','frame':'com.acme.Store.save(Store.java:90)'")
                .line("'type':'survey','time':4,'duration':1,'objects':9,'complete':true")
                .nextSegment()
                .line(latch + "'id':8,'folded':1")
                .line("'type':'stay','thread':1,'start':5,'duration':9,'stack':2,'on':8,'state':'WAITING','open':true");
        ticks(3600);

        Model model = read().model();

        assertThat(model.isSurveyed()).isTrue();
        assertThat(model.allBlockers()).singleElement().satisfies(blocker -> {
            assertThat(blocker.releases())
                    .map(release -> release.thread().name())
                    .containsExactly("writer");
            assertThat(blocker.code("releaser")).hasSize(1);
        });
    }

    @Test
    void aQueueAtRestIsLeftOutUntilItIsUsedAgain() {
        service.healthy(1);
        ticks(250);
        assertThat(read().model().allQueues()).isEmpty();

        service.line("'type':'interval','queue':1,'start':%d,'duration':1,'enqueued':1,'depth':1", 251 * SECOND)
                .healthy(0);

        TracedQueue orders = read().model().queue(1).orElseThrow();
        assertThat(orders.name()).isEqualTo("orders");
        assertThat(orders.threads(Role.CONSUMER)).map(TracedThread::name).containsExactly("writer");
    }

    @Test
    void nothingIsAssumedAcrossSegmentsThatAreMissing() throws IOException {
        service.healthy(5)
                .consumerDies(5)
                .nextSegment()
                .healthy(5)
                .nextSegment()
                .healthy(5);
        Files.delete(folder.resolve("a.1.jsonl"));

        Model model = read().model();

        assertThat(model.span().start()).isEqualTo(15 * SECOND);
        assertThat(model.queue(1).orElseThrow().openWaits()).isEmpty();
    }

    @Test
    void threadsQueuesAndStacksThatComeAndGoAreForgottenButNotTheDeadConsumer() throws IOException {
        service.consumerDies(1);
        for (int id = 100; id < 1100; id++) {
            service.line("'type':'stack','id':%d,'frames':['com.acme.Job.run(Job.java:%d)']", id, id)
                    .line("'type':'thread','id':%d,'name':'request'", id)
                    .line(
                            "'type':'site','queue':1,'thread':%d,'time':9,'role':'producer','op':'put','stack':%d",
                            id, id)
                    .line("'type':'death','thread':%d,'time':9,'kind':'thread'", id)
                    .queue(id, "reply");
        }
        service.nextSegment();
        ticks(130);

        Window window = read();

        assertThat(window.model().allQueues()).hasSize(1);
        assertThat(window.model().threads()).hasSize(2 + 32);
        assertThat(window.model().thread(2).orElseThrow().death()).isPresent();
        assertThat(Files.readAllLines(write(window.clip())).stream().filter(line -> line.contains("Job.run")))
                .hasSize(32);
    }

    private void ticks(int seconds) {
        for (int second = 1; second <= seconds; second++) {
            service.line("'type':'tick','time':%d", service.time() + second * SECOND);
        }
        service.healthy(0);
    }

    private Window read() {
        Trace trace = Trace.open(folder.resolve("a.jsonl"));
        Window window = new Window(trace.header(), List.of());
        new Tail(trace).read(window::accept, file -> false);
        return window;
    }

    private Path write(Clip clip) throws IOException {
        Path file = folder.resolve("clip.jsonl");
        try (OutputStream out = Files.newOutputStream(file)) {
            clip.writeTo(out);
        }
        return file;
    }

    private Model modelOf(Clip clip) throws IOException {
        return Model.read(Trace.open(write(clip)), Selection.ALL, List.of(), share -> {});
    }
}
