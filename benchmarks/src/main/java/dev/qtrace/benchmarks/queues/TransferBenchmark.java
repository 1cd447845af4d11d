package dev.qtrace.benchmarks.queues;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Producers put a batch of elements while as many consumers take them. An operation is one element's way through.
 *
 * <p>Batches have a fixed size, so that no thread is left blocked when an iteration ends, and an unbounded queue cannot
 * fill the heap. Batches rotate through several queues, since the place of a queue's fields in the cache lines sways the
 * result.
 */
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters, and calls the set-up.
public class TransferBenchmark {
    private static final int LONG_BATCH = 1 << 16;
    private static final int SHORT_BATCH = 1 << 13;
    private static final int QUEUES = 16;

    @Benchmark
    @OperationsPerInvocation(LONG_BATCH)
    public void streaming(Streaming crew) throws InterruptedException, ExecutionException {
        crew.transferBatch();
    }

    @Benchmark
    @OperationsPerInvocation(SHORT_BATCH)
    public void takingTurns(TakingTurns crew) throws InterruptedException, ExecutionException {
        crew.transferBatch();
    }

    /** The queues in which a thread can run ahead of the others. */
    @State(Scope.Benchmark)
    public static class Streaming extends Crew {
        @Param({"RING", "TWO_LOCK", "DEQUE", "LOCK_FREE", "PRIORITY", "DELAY"})
        public Pairing pairing;

        @Setup(Level.Trial)
        public void createQueues() {
            prepare(pairing, LONG_BATCH);
        }
    }

    /** The queues in which threads take turns for each element. */
    @State(Scope.Benchmark)
    public static class TakingTurns extends Crew {
        @Param({"FAIR_RING", "HANDOFF", "FAIR_HANDOFF"})
        public Pairing pairing;

        @Setup(Level.Trial)
        public void createQueues() {
            prepare(pairing, SHORT_BATCH);
        }
    }

    /** The work on one queue. The results of its tasks add up to zero. */
    private record Batch(List<Callable<Long>> tasks) {}

    /** The producers and consumers. */
    @State(Scope.Benchmark)
    public abstract static class Crew {
        @Param({"QTRACE", "JDK"})
        public Side side;

        /** The number of producers, and of consumers. */
        @Param({"1", "2"})
        public int pairs;

        private List<Batch> ours;
        private List<Batch> theirs;
        private List<Batch> current;
        private int iterations;
        private int batches;
        private ExecutorService threads;

        @Setup(Level.Trial)
        public void startThreads() {
            threads = Executors.newFixedThreadPool(2 * pairs);
        }

        @TearDown(Level.Trial)
        public void stopThreads() {
            threads.shutdownNow();
        }

        @Setup(Level.Iteration)
        public void chooseSide() {
            current = side.isOursIn(iterations++) ? ours : theirs;
        }

        final void prepare(Pairing pairing, int size) {
            Element[] share = Element.shuffled(size / pairs);
            ours = Stream.generate(() -> plan(pairing, true, share))
                    .limit(side == Side.JDK ? 0 : QUEUES)
                    .toList();
            theirs = Stream.generate(() -> plan(pairing, false, share))
                    .limit(side == Side.QTRACE ? 0 : QUEUES)
                    .toList();
        }

        private Batch plan(Pairing pairing, boolean ourSide, Element[] share) {
            Queue<Element> queue = pairing.create(ourSide);
            if (pairing.grows()) {
                // Grown now, or the allocation for each element would depend on how long the run is.
                queue.addAll(Collections.nCopies(pairs * share.length, share[0]));
                queue.clear();
            }
            List<Callable<Long>> tasks = new ArrayList<>();
            for (int pair = 0; pair < pairs; pair++) {
                tasks.add(() -> produce(queue, share));
                tasks.add(() -> -consume(queue, share.length));
            }
            return new Batch(tasks);
        }

        final void transferBatch() throws InterruptedException, ExecutionException {
            long balance = 0;
            for (Future<Long> task :
                    threads.invokeAll(current.get(batches++ % QUEUES).tasks())) {
                balance += task.get();
            }
            if (balance != 0) {
                throw new IllegalStateException("the consumers did not get what the producers put");
            }
        }

        private static long produce(Queue<Element> queue, Element[] elements) throws InterruptedException {
            long sum = 0;
            for (Element element : elements) {
                if (queue instanceof BlockingQueue<Element> blocking) {
                    blocking.put(element);
                } else {
                    queue.add(element);
                }
                sum += element.priority();
            }
            return sum;
        }

        private static long consume(Queue<Element> queue, int count) throws InterruptedException {
            long sum = 0;
            for (int taken = 0; taken < count; taken++) {
                Element element =
                        queue instanceof BlockingQueue<Element> blocking ? blocking.take() : pollUntilFound(queue);
                sum += element.priority();
            }
            return sum;
        }

        @SuppressWarnings(
                "ThreadPriorityCheck") // With more threads than processors, a spin would starve the producers.
        private static Element pollUntilFound(Queue<Element> queue) {
            Element element = queue.poll();
            while (element == null) {
                Thread.yield();
                element = queue.poll();
            }
            return element;
        }
    }
}
