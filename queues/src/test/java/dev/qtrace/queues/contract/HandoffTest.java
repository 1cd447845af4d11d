package dev.qtrace.queues.contract;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class HandoffTest {
    @ParameterizedTest
    @MethodSource(Subjects.HANDOFF)
    void aFairQueueServesTheFirstProducerAndAnUnfairOneTheLast(Subject subject) {
        BlockingQueue<Item> queue = subject.createBlocking();
        List<Actor<Boolean>> producers = Item.list(1, 2, 3).stream()
                .map(item -> Actor.blockedIn(() -> Waits.put(queue, item)))
                .toList();
        List<Item> drained = new ArrayList<>();
        assertThat(queue.drainTo(drained, 2)).isEqualTo(2);
        assertThat(queue.drainTo(drained)).isEqualTo(1);
        producers.forEach(Actor::result);
        assertThat(drained).isEqualTo(subject.kind().fair() ? Item.list(1, 2, 3) : Item.list(3, 2, 1));
    }

    @ParameterizedTest
    @MethodSource(Subjects.HANDOFF)
    void aWaitingProducersElementIsNotInTheQueue(Subject subject) {
        BlockingQueue<Item> queue = subject.createBlocking();
        Item item = new Item(1);
        Actor<Boolean> producer = Actor.blockedIn(() -> Waits.put(queue, item));
        queue.clear();
        assertThat(queue.remove(item)).isFalse();
        assertThat(queue.peek()).isNull();
        assertThat(queue.toArray()).isEmpty();
        assertThat(queue.offer(new Item(2))).isFalse();
        assertThat(queue.poll()).isSameAs(item);
        assertThat(producer.result()).isTrue();
    }

    @ParameterizedTest
    @MethodSource(Subjects.HANDOFF)
    void anOfferSucceedsOnlyWhileAConsumerWaits(Subject subject) {
        BlockingQueue<Item> queue = subject.createBlocking();
        Actor.blockedIn(queue::take).cancel();
        assertThat(queue.offer(new Item(1))).isFalse();
        Actor<Item> consumer = Actor.blockedIn(queue::take);
        assertThat(queue.poll()).isNull();
        assertThat(queue.offer(new Item(2))).isTrue();
        assertThat(queue.offer(new Item(3))).isFalse();
        assertThat(consumer.result()).isEqualTo(new Item(2));
    }

    @ParameterizedTest
    @MethodSource(Subjects.HANDOFF)
    void twoTasksMeetInAForkJoinPoolOfOne(Subject subject) throws Exception {
        BlockingQueue<Item> queue = subject.createBlocking();
        ForkJoinPool pool = new ForkJoinPool(1);
        try {
            // Unlike the pool's own tasks, these cannot be run by the thread that waits for them.
            FutureTask<Item> consumer = new FutureTask<>(queue::take);
            FutureTask<Boolean> producer = new FutureTask<>(() -> Waits.put(queue, new Item(1)));
            pool.execute(() -> {
                pool.execute(producer);
                consumer.run();
            });
            assertThat(consumer.get(Actor.PATIENCE_SECONDS, SECONDS)).isEqualTo(new Item(1));
            assertThat(producer.get(Actor.PATIENCE_SECONDS, SECONDS)).isTrue();
        } finally {
            pool.shutdownNow();
        }
    }
}
