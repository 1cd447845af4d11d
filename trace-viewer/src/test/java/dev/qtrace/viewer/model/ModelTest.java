package dev.qtrace.viewer.model;

import static dev.qtrace.viewer.model.SmallTrace.POOL;
import static dev.qtrace.viewer.model.SmallTrace.WORKER;
import static dev.qtrace.viewer.model.SmallTrace.at;
import static dev.qtrace.viewer.values.Span.MILLISECOND;
import static dev.qtrace.viewer.values.Span.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qtrace.viewer.model.series.Histogram;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.Span;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ModelTest {
    private final SmallTrace trace = new SmallTrace(3_000);

    private TracedQueue onlyQueue() {
        return trace.model().queues().get(0);
    }

    @Test
    void addsUpIntervals() {
        trace.queue("orders")
                .until(1_000, 5, 3, "failedOffers", 1, "casFailures", 2)
                .until(3_000, 0, 1);

        TracedQueue queue = onlyQueue();

        assertThat(queue.totals())
                .extracting(Totals::enqueued, Totals::dequeued, Totals::failedOffers, Totals::casFailures)
                .containsExactly(50L, 50L, 10L, 20L);
        assertThat(queue.maxDepth()).isEqualTo(20);
        assertThat(queue.depth()).isZero();
    }

    @Test
    void holdsTheLastStateUntilACutOffTraceEnds() {
        trace.cutOff()
                .queue("orders", "capacity", 4)
                .until(100, 4, 0)
                .until(1_000, 0, 0, "waitingFull", 2, "fullNanos", 200)
                .blocks("main", "full", 100, at("Main.feed"));

        TracedQueue queue = onlyQueue();

        assertThat(queue.totals().waitNanos(Reason.FULL)).isEqualTo(2 * 2_900 * MILLISECOND);
        assertThat(queue.openWaits())
                .extracting(Waiting::span)
                .containsExactly(new Span(100 * MILLISECOND, 3 * SECOND));
    }

    @Test
    void aWaitRecordEndsItsOpenWait() {
        trace.queue("orders").blocks("main", "empty", 100, at("Main.read"));
        trace.add("wait", "queue", 1, "thread", "main", "reason", "empty", "start", 100, "duration", 900);

        TracedQueue queue = onlyQueue();

        assertThat(queue.openWaits()).isEmpty();
        assertThat(queue.waits(Reason.EMPTY, queue.life()))
                .singleElement()
                .satisfies(wait -> assertThat(wait.stack().lines()).containsExactly(at("Main.read")));
    }

    @Test
    void countsOnlyTheSelectedTimeAndSeesALaterEndAsOpen() {
        trace.queue("orders").until(3_000, 10, 10);
        trace.add("wait", "queue", 1, "thread", "main", "reason", "full", "start", 500, "duration", 2_000);

        Model model = trace.model(new Selection(1_050 * MILLISECOND, 2 * SECOND, List.of()));

        assertThat(model.span()).isEqualTo(new Span(1_050 * MILLISECOND, 2 * SECOND));
        assertThat(model.queues().get(0).totals().enqueued()).isEqualTo(95);
        assertThat(model.queues().get(0).openWaits()).hasSize(1);
    }

    @Test
    void aWindowAfterAQueuesLastIntervalStillHasItsDepth() {
        trace.queue("orders").until(100, 9, 0);

        assertThat(trace.model(new Selection(SECOND, 2 * SECOND, List.of()))
                        .queues()
                        .get(0)
                        .depth())
                .isEqualTo(9);
    }

    @Test
    void selectsQueuesByName() {
        trace.queue("orders");
        trace.queue("refunds");

        Model model = trace.model(new Selection(Long.MIN_VALUE, Long.MAX_VALUE, List.of("refund")));

        assertThat(model.queues()).extracting(TracedQueue::name).containsExactly("refunds");
        assertThat(model.allQueues()).hasSize(2);
    }

    @Test
    void namesQueuesByThreadsThenVariableThenSite() {
        trace.queue("executor", "pool", POOL)
                .consumer("http-exec-1", 9, 1, WORKER)
                .consumer("http-exec-2", 9, 1, WORKER);
        trace.queue("mailers", "pool", POOL).consumer("pool-1-thread-1", 9, 1, WORKER);
        trace.queue("queue");
        trace.queue("jobs");
        trace.queue("jobs");
        trace.add(
                "queue",
                "id",
                9,
                "class",
                "a.Q",
                "family",
                "Q",
                "order",
                "fifo",
                "time",
                0,
                "stack",
                List.of(at("Orders.open")));

        assertThat(trace.model().queues())
                .extracting(TracedQueue::name)
                .containsExactly("http-exec", "mailers", "Main.queue", "jobs #4", "jobs #5", "Orders:7");
    }

    @Test
    void creationSiteIsOutsideTheJdkTheAgentAndTheQueueItself() {
        trace.queue(
                "jobs",
                "class",
                "com.acme.JobQueue",
                "stack",
                List.of(
                        "dev.qtrace.agent.probe.Probe.created(Probe.java:1)",
                        "java.util.concurrent.LinkedBlockingQueue.<init>(LinkedBlockingQueue.java:2)",
                        at("BaseQueue.<init>"),
                        at("JobQueue.<init>"),
                        at("Orders.<init>")));

        assertThat(onlyQueue().createdAt()).isEqualTo("com.acme.Orders.<init>:7");
    }

    @Test
    void timeInQueueIsWeighted() {
        trace.queue("orders");
        trace.add("timeInQueue", "queue", 1, "start", 0, "duration", 10, "weight", 90);
        trace.add("timeInQueue", "queue", 1, "start", 0, "duration", 700, "weight", 10);

        Histogram times = onlyQueue().timeInQueue();

        assertThat(times.percentile(0.5)).isCloseTo(10 * MILLISECOND, withinPercentage(7));
        assertThat(times.percentile(0.99)).isCloseTo(700 * MILLISECOND, withinPercentage(7));
        assertThat(times.max()).isEqualTo(700 * MILLISECOND);
    }

    @Test
    void namesNumberedThreadsAsARange() {
        SmallTrace.Writer queue = trace.queue("orders");
        Stream.of("parser-2", "parser-1", "parser-3", "main", "io-1", "io-7")
                .forEach(name -> queue.producer(name, 9, 1));

        assertThat(ThreadNames.of(trace.model().threads())).isEqualTo("2 io threads, main and parser-1..3");
    }
}
