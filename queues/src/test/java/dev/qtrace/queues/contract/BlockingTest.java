package dev.qtrace.queues.contract;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BlockingTest {
    private static final Item ITEM = new Item(99);

    @ParameterizedTest
    @MethodSource(Subjects.BLOCKING)
    void aConsumerWaitsForAnElement(Subject subject) {
        BlockingQueue<Item> queue = subject.createBlocking();
        for (Callable<Item> removal : Waits.removals(queue)) {
            for (Callable<Boolean> insertion : Waits.insertions(queue, ITEM)) {
                Actor<Item> consumer = Actor.blockedIn(removal);
                assertThat(Actor.start(insertion).result()).isTrue();
                assertThat(consumer.result()).isSameAs(ITEM);
            }
        }
    }

    @ParameterizedTest
    @MethodSource(Subjects.FILLABLE)
    void aProducerWaitsForRoom(Subject subject) {
        BlockingQueue<Item> queue = subject.createFull();
        for (Callable<Boolean> insertion : Waits.insertions(queue, ITEM)) {
            for (Callable<Item> removal : Waits.removals(queue)) {
                Actor<Boolean> producer = Actor.blockedIn(insertion);
                assertThat(Actor.start(removal).result()).isNotNull();
                assertThat(producer.result()).isTrue();
                assertThat(queue).hasSize(subject.capacity());
            }
        }
    }

    @ParameterizedTest
    @MethodSource(Subjects.BOUNDED)
    void everyWayOfEmptyingWakesAProducerForEachSlot(Subject subject) {
        List<Consumer<BlockingQueue<Item>>> ways = List.of(
                Queue::clear,
                queue -> queue.drainTo(new ArrayList<>()),
                queue -> List.copyOf(queue).forEach(item -> queue.poll()),
                queue -> List.copyOf(queue).stream()
                        .sorted(Comparator.reverseOrder())
                        .forEach(queue::remove),
                queue -> {
                    for (Iterator<Item> iterator = queue.iterator(); iterator.hasNext(); ) {
                        if (!iterator.next().equals(ITEM)) {
                            iterator.remove();
                        }
                    }
                });
        assertEachWakesProducers(subject, ways);
    }

    @ParameterizedTest
    @MethodSource(Subjects.BOUNDED)
    void aRemovalByFilterWakesAProducerForEachSlot(Subject subject) {
        assumeFalse(subject.create() instanceof ArrayBlockingQueue, "ArrayBlockingQueue leaves its producers waiting");
        assertEachWakesProducers(
                subject,
                List.of(
                        queue -> queue.removeIf(item -> !item.equals(ITEM)),
                        queue -> queue.retainAll(List.of(ITEM)),
                        queue -> queue.removeAll(List.copyOf(queue))));
    }

    @ParameterizedTest
    @MethodSource(Subjects.BOUNDED)
    void aDrainThatFailsHalfwayStillWakesAProducer(Subject subject) {
        BlockingQueue<Item> queue = subject.createFull();
        Actor<Boolean> producer = Actor.blockedIn(() -> Waits.put(queue, ITEM));
        Queue<Item> sink = new ArrayBlockingQueue<>(1);
        if (subject.capacity() == 1) {
            queue.drainTo(sink);
        } else {
            assertThatIllegalStateException().isThrownBy(() -> queue.drainTo(sink));
        }
        assertThat(producer.result()).isTrue();
        assertThat(sink).containsExactly(new Item(0));
        assertThat(queue).hasSize(subject.capacity());
    }

    @ParameterizedTest
    @MethodSource(Subjects.BLOCKING)
    void aBurstOfElementsWakesAsManyConsumers(Subject subject) throws InterruptedException {
        BlockingQueue<Item> queue = subject.createBlocking();
        List<Actor<Item>> consumers = blocked(4, queue::take);
        List<Item> items = Item.list(1, 2, 3, 4);
        for (Item item : items) {
            assertThat(queue.offer(item, Actor.PATIENCE_SECONDS, SECONDS)).isTrue();
        }
        assertThat(consumers).map(Actor::result).containsExactlyInAnyOrderElementsOf(items);
    }

    @ParameterizedTest
    @MethodSource(Subjects.BLOCKING)
    void aTimedPollGivesUpNoSoonerThanItsTimeout(Subject subject) throws InterruptedException {
        BlockingQueue<Item> queue = subject.createBlocking();
        long start = System.nanoTime();
        assertThat(queue.poll(10, MILLISECONDS)).isNull();
        assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(MILLISECONDS.toNanos(10));
    }

    @ParameterizedTest
    @MethodSource(Subjects.FILLABLE)
    void aTimedOfferGivesUpNoSoonerThanItsTimeout(Subject subject) throws InterruptedException {
        BlockingQueue<Item> queue = subject.createFull();
        long start = System.nanoTime();
        assertThat(queue.offer(ITEM, 10, MILLISECONDS)).isFalse();
        assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(MILLISECONDS.toNanos(10));
        assertThat(drain(queue)).hasSize(subject.capacity()).doesNotContain(ITEM);
    }

    @ParameterizedTest
    @MethodSource(Subjects.BLOCKING)
    void anInterruptEndsAConsumersWaitAndIsCleared(Subject subject) {
        Waits.removals(subject.createBlocking()).forEach(BlockingTest::assertInterruptible);
    }

    @ParameterizedTest
    @MethodSource(Subjects.FILLABLE)
    void anInterruptEndsAProducersWaitAndInsertsNothing(Subject subject) {
        BlockingQueue<Item> queue = subject.createFull();
        Waits.insertions(queue, ITEM).forEach(BlockingTest::assertInterruptible);
        assertThat(drain(queue)).hasSize(subject.capacity()).doesNotContain(ITEM);
    }

    @ParameterizedTest
    @MethodSource(Subjects.BLOCKING)
    void aCancelledConsumerLeavesTheElementsToTheOthers(Subject subject) throws InterruptedException {
        for (int cancelled = 0; cancelled < 3; cancelled++) {
            BlockingQueue<Item> queue = subject.createBlocking();
            List<Actor<Item>> consumers = blocked(3, queue::take);
            consumers.remove(cancelled).cancel();
            consumers.add(Actor.blockedIn(queue::take));
            for (Item item : Item.list(1, 2, 3)) {
                assertThat(queue.offer(item, Actor.PATIENCE_SECONDS, SECONDS)).isTrue();
            }
            assertThat(consumers).map(Actor::result).containsExactlyInAnyOrderElementsOf(Item.list(1, 2, 3));
        }
    }

    @ParameterizedTest
    @MethodSource(Subjects.BLOCKING)
    void aStrayUnparkDoesNotEndAWait(Subject subject) throws InterruptedException {
        BlockingQueue<Item> queue = subject.createBlocking();
        for (Callable<Item> removal : Waits.removals(queue)) {
            Actor<Item> consumer = Actor.blockedIn(() -> {
                LockSupport.unpark(Thread.currentThread());
                return removal.call();
            });
            assertThat(queue.offer(ITEM, Actor.PATIENCE_SECONDS, SECONDS)).isTrue();
            assertThat(consumer.result()).isSameAs(ITEM);
        }
    }

    @ParameterizedTest
    @MethodSource(Subjects.FAIR)
    void aFairQueueServesProducersInOrderOfArrival(Subject subject) throws InterruptedException {
        BlockingQueue<Item> queue = subject.createFull();
        List<Item> late = Item.list(101, 102, 103, 104);
        List<Actor<Boolean>> producers = late.stream()
                .map(item -> Actor.blockedIn(() -> Waits.put(queue, item)))
                .toList();
        List<Item> taken = new ArrayList<>();
        while (taken.size() < subject.capacity() + late.size()) {
            taken.add(queue.take());
        }
        producers.forEach(Actor::result);
        assertThat(taken.subList(subject.capacity(), taken.size())).isEqualTo(late);
    }

    @ParameterizedTest
    @MethodSource(Subjects.FAIR)
    void aFairQueueServesConsumersInOrderOfArrival(Subject subject) throws InterruptedException {
        BlockingQueue<Item> queue = subject.createBlocking();
        List<Actor<Item>> consumers = blocked(4, queue::take);
        List<Item> items = Item.list(1, 2, 3, 4);
        for (Item item : items) {
            queue.put(item);
        }
        assertThat(consumers).map(Actor::result).isEqualTo(items);
    }

    private static void assertEachWakesProducers(Subject subject, List<Consumer<BlockingQueue<Item>>> ways) {
        for (Consumer<BlockingQueue<Item>> way : ways) {
            BlockingQueue<Item> queue = subject.createFull();
            List<Actor<Boolean>> producers = blocked(Math.min(3, subject.capacity()), () -> Waits.put(queue, ITEM));
            way.accept(queue);
            producers.forEach(Actor::result);
            assertThat(queue).containsOnly(ITEM).hasSameSizeAs(producers);
        }
    }

    private static void assertInterruptible(Callable<?> wait) {
        Callable<Boolean> throwsAndClears = () -> {
            assertThatThrownBy(wait::call).isInstanceOf(InterruptedException.class);
            return !Thread.interrupted();
        };
        Actor<Boolean> during = Actor.blockedIn(throwsAndClears);
        during.thread().interrupt();
        assertThat(during.result()).as("interrupted during the wait").isTrue();
        Actor<Boolean> before = Actor.start(() -> {
            Thread.currentThread().interrupt();
            return throwsAndClears.call();
        });
        assertThat(before.result()).as("interrupted before the wait").isTrue();
    }

    private static <T> List<Actor<T>> blocked(int count, Callable<T> call) {
        List<Actor<T>> actors = new ArrayList<>();
        while (actors.size() < count) {
            actors.add(Actor.blockedIn(call));
        }
        return actors;
    }

    private static List<Item> drain(BlockingQueue<Item> queue) {
        List<Item> items = new ArrayList<>();
        queue.drainTo(items);
        return items;
    }
}
