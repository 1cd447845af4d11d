package dev.qtrace.viewer.cli;

import static dev.qtrace.viewer.model.SmallTrace.POOL;
import static dev.qtrace.viewer.model.SmallTrace.WORKER;
import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.model.SmallTrace;
import dev.qtrace.viewer.model.traced.TracedQueue;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The names, order and figures of the table, for the kinds of queue that a server is full of. */
class FirstScreenTest {
    private final SmallTrace trace = new SmallTrace(3_000);

    @TempDir
    Path folder;

    private static String library(String method) {
        return "org.apache.server." + method + "(Server.java:3)";
    }

    /** A queue that was there before an attach, and that the survey found in {@code path}. */
    private SmallTrace.Writer surveyed(String path, Object... pairs) {
        return trace.queue(
                "",
                Stream.concat(
                                Arrays.stream(new Object[] {
                                    "variable", null, "stack", List.of(), "partial", true, "path", path
                                }),
                                Stream.of(pairs))
                        .toArray());
    }

    private List<String> names() {
        return trace.model().queues().stream().map(TracedQueue::name).toList();
    }

    private String report(String... options) throws IOException {
        return Outcome.of(
                        Stream.concat(Stream.of("report", trace.writeTo(folder.resolve("a.jsonl"))), Stream.of(options))
                                .toArray())
                .words();
    }

    @Test
    void onlyAnExecutorOrALoopsMainQueueIsNamedAfterThreads() {
        surveyed("Endpoint.executor", "pool", POOL)
                .consumer("http-1", 9, 1, WORKER)
                .consumer("http-2", 9, 1, WORKER);
        SmallTrace.Writer cache = surveyed("Formats.queue");
        for (String thread : List.of("http-1", "http-2")) {
            cache.consumer(thread, 9, 1, library("Formats.format"), WORKER)
                    .producer(thread, 9, 1, library("Formats.format"), WORKER);
        }
        surveyed("Manager.timings", "plain", true, "depthOnly", true).consumer("http-1", 9, 1, library("Manager.note"));
        surveyed("Loop.taskQueue").until(100, 9, 9).consumer("loop-1", 9, 9, library("Loop.run"));
        surveyed("Batches.queue").until(100, 1, 1).consumer("loop-1", 9, 1, library("Loop.run"));
        surveyed("Channel.requests").consumer("handler-1", 9, 1, library("Handler.run"));

        assertThat(names())
                .containsExactly(
                        "http", "Formats.queue", "Manager.timings", "loop-1", "Batches.queue", "Channel.requests");
    }

    @Test
    void queuesOfOneFieldAreToldApartByTheirOwners() {
        surveyed("Box.items", "via", "Shop.inbox");
        surveyed("Box.items", "via", "Shop.outbox");
        surveyed("Link.replies", "via", "Server.links[]").consumer("data-plane-network-thread-public-0", 9, 1);
        surveyed("Link.replies", "via", "Server.links[]").consumer("data-plane-network-thread-admin-0", 9, 1);

        assertThat(names())
                .containsExactly(
                        "Box.items (Shop.inbox)",
                        "Box.items (Shop.outbox)",
                        "Link.replies (public-0)",
                        "Link.replies (admin-0)");
    }

    @Test
    void aLibrarysReferenceToAnExecutorDoesNotNameIt() {
        surveyed("Stream.eventLoop").consumer("loop-1", 9, 1, library("Loop.run"));
        surveyed("Writes.queue").until(100, 9, 9).consumer("loop-1", 9, 9, library("Writes.run"), library("Loop.run"));
        surveyed("Loop.queue").consumer("loop-1", 9, 1);

        assertThat(names()).containsExactly("loop-1", "Writes.queue", "Loop.queue");
    }

    @Test
    void workComesFirstAndWhatIsNoWorkIsWordedSoOrLeftOut() throws IOException {
        surveyed("Meters.ticks", "order", "delay", "pool", POOL)
                .until(100, 67, 0)
                .until(3_000, 50, 50)
                .consumer("tick-1", 9, 1, WORKER);
        surveyed("Converters.list", "class", "java.util.concurrent.ConcurrentLinkedDeque")
                .until(100, 500, 0)
                .producer("main", 100, 500, library("Converters.add"));
        trace.queue("history").until(100, 9, 0).producer("main", 100, 9, at("Main.main"));
        surveyed("Endpoint.executor", "pool", POOL).until(3_000, 1, 1).consumer("http-1", 9, 1, WORKER);

        assertThat(report())
                .containsSubsequence(
                        "http ", "tick ", "67 not due", "history ", "9 stored", "1 library cache not shown (--all)")
                .doesNotContain("Converters");
        assertThat(report("--all")).contains("Converters.list", "500 stored");
    }

    @Test
    void aSchedulerOfOneThreadExecutorsIsOneRow() throws IOException {
        for (String thread : List.of("parallel-1", "parallel-2")) {
            surveyed("Scheduler.executors[]", "pool", POOL).until(3_000, 1, 1).consumer(thread, 9, 1, WORKER);
        }

        assertThat(report()).containsOnlyOnce("parallel").containsPattern("parallel x2 \\S+ 0 20 20 ");
        assertThat(report("--all")).contains("parallel-1 ", "parallel-2 ");
    }

    @Test
    void whatIsRemovedGoesOut() throws IOException {
        trace.queue("pending").until(3_000, 1, 1, "dequeued", 0, "removed", 1);

        assertThat(report()).containsPattern("pending \\S+ 0 10 10 ");
    }

    @Test
    void afterAnAttachDepthGrowsFromWhatWasThere() throws IOException {
        SmallTrace.Writer queue = surveyed("Shop.orders").consumer("packer", 3_000, 30, at("Packer.run"));
        trace.sleeps("packer", 0, 3_000, "Packer.pack")
                .add("interval", "queue", queue.id(), "start", 0, "duration", 100, "enqueued", 11, "dequeued", 1);
        for (int tick = 1; tick < 30; tick++) {
            trace.add(
                    "interval",
                    "queue",
                    queue.id(),
                    "start",
                    tick * 100,
                    "duration",
                    100,
                    "enqueued",
                    11,
                    "dequeued",
                    1,
                    "depth",
                    400 + tick * 10);
        }

        assertThat(report()).contains("Depth grew from 400 to 690");
    }
}
