package dev.qtrace.benchmarks.queues;

import java.util.Queue;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** One thread offers a burst of elements and polls them again. An operation is one element's way in and out. */
@State(Scope.Thread)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters, and calls the set-up.
public class OneThreadBenchmark {
    private static final int BURST = 128;

    @Param({"RING", "FAIR_RING", "TWO_LOCK", "DEQUE", "LOCK_FREE", "PRIORITY", "DELAY"})
    public Pairing pairing;

    @Param({"QTRACE", "JDK"})
    public Side side;

    private final Element[] elements = Element.shuffled(BURST);
    private Queue<Element> queue;
    private int iterations;

    @Setup(Level.Iteration)
    public void createQueue() {
        queue = pairing.create(side.isOursIn(iterations++));
    }

    @Benchmark
    @OperationsPerInvocation(BURST)
    public void offerThenPoll(Blackhole blackhole) {
        for (Element element : elements) {
            queue.offer(element);
        }
        for (int polled = 0; polled < BURST; polled++) {
            blackhole.consume(queue.poll());
        }
    }
}
