package dev.qtrace.queues;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.qtrace.queues.contract.Actor;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the CAS ring promises beyond the shared contract. */
class CasRingTest {
    private final BlockingQueue<Integer> queue = new CasRingQueue<>(5);

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 5, 7, 8, 9, 1000})
    void theCapacityIsExactOnEveryLap(int capacity) {
        BlockingQueue<Integer> ring = new CasRingQueue<>(capacity);
        List<Integer> numbers = IntStream.range(0, capacity).boxed().toList();
        for (int lap = 0; lap < 10; lap++) {
            ring.addAll(numbers);
            assertThat(ring.offer(-1)).isFalse();
            assertThat(ring.remove(capacity / 2)).isTrue();
            assertThat(List.of(ring.offer(-1), ring.offer(-2))).containsExactly(true, false);
            assertThat(ring.drainTo(new ArrayList<>())).isEqualTo(capacity);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, -1, (1 << 30) + 1, Integer.MAX_VALUE})
    void anImpossibleCapacityIsRefused(int capacity) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new CasRingQueue<>(capacity))
                .withMessageContaining("but is " + capacity);
    }

    @Test
    void aPendingInterruptEndsEvenACallThatNeedNotWait() {
        queue.add(1);
        List<Callable<?>> calls =
                List.of(queue::take, () -> queue.poll(1, DAYS), () -> queue.offer(2, 1, DAYS), () -> put(2));
        for (Callable<?> call : calls) {
            Thread.currentThread().interrupt();
            assertThatThrownBy(call::call).isInstanceOf(InterruptedException.class);
            assertThat(Thread.interrupted()).isFalse();
        }
        assertThat(queue).containsExactly(1);
    }

    @Test
    void aFilterMayReadItsQueueAndInsertIntoIt() {
        queue.addAll(List.of(1, 2, 3));
        queue.removeIf(number -> number == 2 && queue.peek() == 1 && queue.contains(3) && queue.offer(4));
        assertThat(queue).containsExactly(1, 3, 4);
    }

    @Test
    void aWokenConsumerThatIsInterruptedWakesTheNext() {
        for (int round = 0; round < 50; round++) {
            Actor<Boolean> first = Actor.blockedIn(() -> {
                try {
                    return queue.add(queue.take());
                } catch (InterruptedException expected) {
                    return false;
                }
            });
            Actor<Integer> second = Actor.blockedIn(queue::take);
            first.thread().interrupt();
            queue.add(round);
            first.result();
            assertThat(second.result()).isEqualTo(round);
        }
    }

    @Test
    void aWorkerThatWaitsLetsItsForkJoinPoolRunTheProducer() {
        ForkJoinPool pool = new ForkJoinPool(1);
        try {
            CompletableFuture<Boolean> started = new CompletableFuture<>();
            Future<Integer> consumer = pool.submit(() -> started.complete(true) ? queue.take() : 0);
            started.join();
            pool.execute(() -> queue.add(7));
            Actor.awaitThat("the consumer has its element", consumer::isDone);
            assertThat(Actor.start(consumer::get).result()).isEqualTo(7);
        } finally {
            pool.shutdownNow();
        }
    }

    @Test
    void neitherMovingElementsNorWaitingAllocates() throws InterruptedException {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        int rounds = 1000;
        long bytes = 0;
        for (int pass = 0; pass < 2; pass++) { // The first one links the calls.
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int round = 0; round < rounds; round++) {
                queue.put(1);
                queue.take();
                queue.poll(1, NANOSECONDS);
            }
            bytes = threads.getCurrentThreadAllocatedBytes() - before;
        }
        assertThat(bytes)
                .as("the smallest object in each round would make 16 times this")
                .isLessThan(rounds);
    }

    private boolean put(int number) throws InterruptedException {
        queue.put(number);
        return true;
    }
}
