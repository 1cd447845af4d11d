package dev.qtrace.queues;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.junit.jupiter.api.Named.named;

import dev.qtrace.queues.contract.Actor;
import dev.qtrace.queues.contract.Sink;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The CAS ring runs the application's sinks, filters and {@code equals} under no lock. */
class CasRingCallbackTest {
    private final CompletableFuture<Boolean> gate = new CompletableFuture<>();

    /** A call that hands the queue's elements to the application's code. */
    private interface Caller extends BiConsumer<BlockingQueue<Integer>, Predicate<Object>> {}

    static Stream<Named<Caller>> callers() {
        return Stream.of(
                named(
                        "contains",
                        (queue, code) ->
                                assertThat(queue.contains(equalIf(code))).isTrue()),
                named("remove", (queue, code) -> queue.remove(equalIf(code))),
                named("removeIf", BlockingQueue::removeIf),
                named(
                        "forEach",
                        (queue, code) ->
                                queue.forEach(number -> assertThat(code).accepts(number))),
                named(
                        "drainTo",
                        (queue, code) -> queue.drainTo(
                                new Sink<>(number -> assertThat(code).accepts(number)))));
    }

    @ParameterizedTest
    @MethodSource("callers")
    void codeThatWaitsHoldsUpNoOtherThread(Caller caller) {
        BlockingQueue<Integer> queue = filled(8, 5);
        Actor<Boolean> slow = Actor.blockedIn(() -> {
            caller.accept(queue, element -> gate.join());
            return true;
        });
        Actor.start(() -> {
                    assertThat(queue.offer(6)).isTrue();
                    assertThat(queue.offer(7, 1, MILLISECONDS)).isTrue();
                    assertThat(queue.remove(3)).isTrue();
                    int first = queue.peek();
                    assertThat(queue.poll()).isEqualTo(first);
                    assertThat(queue.poll(1, MILLISECONDS)).isGreaterThan(first);
                    assertThat(queue.take()).isGreaterThan(first);
                    assertThat(queue.toArray()).hasSize(queue.size()).endsWith(6, 7);
                    assertThat(queue.drainTo(new ArrayList<>())).isPositive();
                    assertThat(queue.poll(1, MILLISECONDS)).isNull();
                    return true;
                })
                .result();
        gate.complete(true);
        slow.result();
        assertThat(queue).isEmpty();
        assertThat(queue.remainingCapacity()).isEqualTo(8);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 5})
    void aSinkCanPutIntoTheFullQueueThatItDrains(int capacity) {
        BlockingQueue<Integer> queue = filled(capacity, capacity);
        Sink<Integer> sink = new Sink<>(number -> queue.put(-number));
        assertThat(Actor.start(() -> queue.drainTo(sink)).result()).isEqualTo(capacity);
        assertThat(sink).containsExactlyElementsOf(numbers(capacity));
        assertThat(queue).map(number -> -number).isEqualTo(numbers(capacity));
        assertThat(queue.offer(0)).isFalse();
    }

    @Test
    void aRefusedElementHasKeptItsPlaceAndWakesAConsumer() {
        BlockingQueue<Integer> queue = filled(1, 1);
        Actor<Boolean> drainer = Actor.blockedIn(() -> drainIsRefused(queue, number -> gate.join()));
        assertThat(queue.offer(2)).isFalse();
        assertThat(queue.remainingCapacity()).isZero();
        Actor<Integer> consumer = Actor.blockedIn(queue::take);
        gate.complete(true);
        drainer.result();
        assertThat(consumer.result()).isOne();
        assertThat(List.of(queue.offer(2), queue.offer(3))).containsExactly(true, false);
    }

    @Test
    void refusedElementsReturnInTheirOrderAndEveryCallSeesThem() {
        BlockingQueue<Integer> queue = filled(4, 4);
        drainIsRefused(queue, one -> drainIsRefused(queue, two -> drainIsRefused(queue, three -> {})));
        assertThat(queue.toArray()).containsExactly(1, 2, 3, 4);
        assertThat(List.of(queue.size(), queue.peek(), queue.remainingCapacity()))
                .containsExactly(4, 1, 0);
        assertThat(queue.remove(2)).isTrue();
        Iterator<Integer> iterator = queue.iterator();
        assertThat(List.of(iterator.next(), iterator.next())).containsExactly(1, 3);
        iterator.remove();
        assertThat(iterator.next()).isEqualTo(4);
        List<Integer> rest = new ArrayList<>();
        queue.drainTo(rest);
        assertThat(rest).containsExactly(1, 4);
        assertThat(queue.remainingCapacity()).isEqualTo(4);
    }

    @Test
    void aSinkThatUsesItsElementsPlaceAndThenThrowsLosesNeither() throws IOException, ClassNotFoundException {
        BlockingQueue<Integer> queue = filled(2, 2);
        Actor.start(() -> drainIsRefused(queue, number -> queue.put(3))).result();
        assertThat(queue).containsExactly(1, 2, 3);
        assertThat(queue.remainingCapacity()).isZero();

        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(queue);
        }
        assertThat(new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject())
                .hasToString("[1, 2, 3]");

        assertThat(queue.poll()).isOne();
        assertThat(queue.offer(4)).isFalse();
        assertThat(queue.poll()).isEqualTo(2);
        assertThat(List.of(queue.offer(4), queue.offer(5))).containsExactly(true, false);
    }

    @Test
    void aFilterMayRemoveAndOnlyWhatItChoseIsRemovedBesides() {
        List<Consumer<BlockingQueue<Integer>>> removals = List.of(
                BlockingQueue::poll,
                ring -> ring.remove(1),
                ring -> ring.drainTo(new ArrayList<>(), 1),
                ring -> ring.removeIf(number -> number == 1));
        for (Consumer<BlockingQueue<Integer>> removal : removals) {
            BlockingQueue<Integer> queue = filled(4, 4);
            assertThat(queue.removeIf(number -> {
                        if (number == 1) {
                            removal.accept(queue);
                        }
                        return number % 2 == 1;
                    }))
                    .isTrue();
            assertThat(queue).containsExactly(2, 4);
        }
    }

    @Test
    void aRemovalWhoseMatchHasLeftGoesOnToTheNextMatch() {
        BlockingQueue<Integer> queue = filled(3, 2);
        Actor<Boolean> remover =
                Actor.blockedIn(() -> queue.remove(equalIf(number -> gate.join() && number.equals(1))));
        assertThat(queue.poll()).isOne();
        queue.addAll(List.of(1, 3));
        gate.complete(true);
        assertThat(remover.result()).isTrue();
        assertThat(queue).containsExactly(2, 3);
    }

    @Test
    void aSearchFindsEachElementOfALongQueue() {
        BlockingQueue<Integer> queue = filled(200, 200);
        assertThat(queue.contains(201)).isFalse();
        for (int number = 200; number > 0; number--) {
            assertThat(List.of(queue.contains(number), queue.remove(number), queue.remove(number)))
                    .containsExactly(true, true, false);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 64})
    void racingDrainsThatThrowLoseNothingDoubleNothingAndKeepTheBound(int capacity) {
        int count = 20_000;
        BlockingQueue<Integer> queue = new CasRingQueue<>(capacity);
        Queue<Integer> received = new ConcurrentLinkedQueue<>();
        Actor<Boolean> producer = Actor.start(() -> {
            for (int number : numbers(count)) {
                queue.put(number);
            }
            return gate.complete(true);
        });
        List<Actor<Boolean>> consumers = IntStream.range(0, 3)
                .mapToObj(seed -> Actor.start(() -> {
                    Random random = new Random(seed);
                    while (!gate.isDone() || !queue.isEmpty()) {
                        removeSomehow(queue, random, received);
                        assertThat(queue.size()).isLessThanOrEqualTo(capacity);
                    }
                    return true;
                }))
                .toList();
        consumers.forEach(Actor::result);
        producer.result();
        assertThat(received.stream().sorted().toList()).isEqualTo(numbers(count));
        assertThat(queue.remainingCapacity()).isEqualTo(capacity);
    }

    private static void removeSomehow(BlockingQueue<Integer> queue, Random random, Queue<Integer> received)
            throws InterruptedException {
        Integer first = random.nextBoolean() ? queue.poll(1, MILLISECONDS) : null;
        if (first != null) {
            received.add(first);
        }
        Integer seen = queue.peek();
        if (seen != null && queue.remove(seen + 1)) {
            received.add(seen + 1);
        }
        try {
            queue.drainTo(new Sink<>(number -> {
                if (random.nextInt(3) == 0) {
                    Sink.refuse(number);
                }
                received.add(number);
            }));
        } catch (IllegalStateException expected) {
            // The element is back in the queue.
        }
    }

    private static boolean drainIsRefused(BlockingQueue<Integer> queue, Sink.Action<Integer> beforeRefusal) {
        assertThatIllegalStateException()
                .isThrownBy(() -> queue.drainTo(new Sink<>(number -> {
                    beforeRefusal.run(number);
                    Sink.refuse(number);
                })));
        return true;
    }

    private static BlockingQueue<Integer> filled(int capacity, int count) {
        BlockingQueue<Integer> queue = new CasRingQueue<>(capacity);
        queue.addAll(numbers(count));
        return queue;
    }

    private static List<Integer> numbers(int count) {
        return IntStream.rangeClosed(1, count).boxed().toList();
    }

    private static Object equalIf(Predicate<Object> code) {
        return new Object() {
            @Override
            public boolean equals(Object other) {
                return code.test(other);
            }

            @Override
            public int hashCode() {
                return 0;
            }
        };
    }
}
