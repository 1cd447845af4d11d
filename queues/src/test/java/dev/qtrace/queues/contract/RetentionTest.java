package dev.qtrace.queues.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RetentionTest {
    @ParameterizedTest
    @MethodSource(Subjects.ROOMY)
    void aRemovedElementCanBeCollected(Subject subject) {
        List<Consumer<Queue<Item>>> ways = List.of(
                Queue::poll,
                Queue::clear,
                queue -> queue.remove(new Item(2)),
                queue -> queue.remove(new Item(3)),
                queue -> queue.removeIf(item -> item.number() > 1),
                queue -> {
                    Iterator<Item> iterator = queue.iterator();
                    iterator.next();
                    iterator.next();
                    iterator.remove();
                },
                queue -> {
                    if (queue instanceof Deque<Item> deque) {
                        deque.pollLast();
                    }
                    if (queue instanceof BlockingQueue<Item> blocking) {
                        blocking.drainTo(new ArrayList<>());
                    }
                });
        List<Queue<Item>> queues = new ArrayList<>();
        List<WeakReference<?>> removed = new ArrayList<>();
        for (Consumer<Queue<Item>> way : ways) {
            Queue<Item> queue = subject.createWith(1, 2, 3);
            queues.add(queue);
            removed.addAll(removedBy(way, queue));
        }
        assertCollected(removed, queues);
    }

    @ParameterizedTest
    @MethodSource(Subjects.ROOMY)
    void anAbandonedIteratorCanBeCollected(Subject subject) {
        Queue<Item> queue = subject.createWith(1, 2, 3);
        assertCollected(List.of(new WeakReference<>(queue.iterator())), queue);
    }

    @ParameterizedTest
    @MethodSource(Subjects.ROOMY_FIFO)
    void anIdleIteratorDoesNotKeepLaterElementsAlive(Subject subject) {
        Queue<Item> queue = subject.createWith(1, 2, 3);
        Iterator<Item> idle = queue.iterator();
        queue.poll();
        assertCollected(removedBy(Queue::clear, queue), List.of(idle, queue));
    }

    @ParameterizedTest
    @MethodSource(Subjects.BLOCKING)
    void aServedWaiterAndItsElementCanBeCollected(Subject subject) {
        BlockingQueue<Item> queue = subject.createBlocking();
        assertCollected(serveConsumer(queue), queue);
    }

    @ParameterizedTest
    @MethodSource(Subjects.HANDOFF)
    void aServedProducerAndItsElementCanBeCollected(Subject subject) {
        BlockingQueue<Item> queue = subject.createBlocking();
        assertCollected(serveProducer(queue), queue);
    }

    @ParameterizedTest
    @MethodSource(Subjects.FILLABLE)
    void cancelledProducersAndTheirElementsCanBeCollected(Subject subject) {
        BlockingQueue<Item> queue = subject.createFull();
        Actor<Boolean> staying = Actor.blockedIn(() -> Waits.put(queue, new Item(0)));
        assertCollected(cancelProducers(queue), queue);
        staying.cancel();
    }

    @ParameterizedTest
    @MethodSource(Subjects.BLOCKING)
    void cancelledConsumersCanBeCollected(Subject subject) {
        BlockingQueue<Item> queue = subject.createBlocking();
        Actor<Item> staying = Actor.blockedIn(queue::take);
        assertCollected(cancel(Waits.removals(queue)), queue);
        staying.cancel();
    }

    static void assertCollected(List<? extends WeakReference<?>> references, Object survivor) {
        assertThat(references).isNotEmpty();
        try {
            Actor.awaitThat("all are collected", () -> {
                System.gc();
                return references.stream().allMatch(reference -> reference.refersTo(null));
            });
        } finally {
            Reference.reachabilityFence(survivor);
        }
    }

    // The methods below have frames of their own, so that no local variable of a test keeps anything alive.

    private static List<WeakReference<Item>> removedBy(Consumer<Queue<Item>> way, Queue<Item> queue) {
        List<Item> before = List.copyOf(queue);
        way.accept(queue);
        return before.stream()
                .filter(item -> !queue.contains(item))
                .map(WeakReference::new)
                .toList();
    }

    private static List<WeakReference<?>> serveConsumer(BlockingQueue<Item> queue) {
        Actor<Item> consumer = Actor.blockedIn(queue::take);
        queue.add(new Item(1));
        return List.of(new WeakReference<>(consumer.result()), new WeakReference<>(consumer.thread()));
    }

    private static List<WeakReference<?>> serveProducer(BlockingQueue<Item> queue) {
        Actor<Boolean> producer = Actor.blockedIn(() -> Waits.put(queue, new Item(1)));
        Item item = queue.remove();
        producer.result();
        return List.of(new WeakReference<>(item), new WeakReference<>(producer.thread()));
    }

    private static List<WeakReference<?>> cancelProducers(BlockingQueue<Item> queue) {
        Item item = new Item(99);
        List<WeakReference<?>> references = cancel(Waits.insertions(queue, item));
        references.add(new WeakReference<>(item));
        return references;
    }

    private static <T> List<WeakReference<?>> cancel(List<Callable<T>> waits) {
        List<WeakReference<?>> threads = new ArrayList<>();
        for (Actor<T> waiter : waits.stream().map(Actor::blockedIn).toList()) {
            waiter.cancel();
            threads.add(new WeakReference<>(waiter.thread()));
        }
        return threads;
    }
}
