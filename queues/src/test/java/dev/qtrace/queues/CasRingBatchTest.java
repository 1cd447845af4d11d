package dev.qtrace.queues;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import dev.qtrace.queues.contract.Actor;
import dev.qtrace.queues.contract.Sink;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The CAS ring's {@code addAll} and {@code drainTo}, which claim many slots at once. */
class CasRingBatchTest {
    private final BlockingQueue<Integer> queue = new CasRingQueue<>(4);

    @SuppressWarnings("JdkObsolete") // A sink that allocates for each element.
    static Stream<Collection<Integer>> sinks() {
        return Stream.of(new ArrayList<>(), new ArrayDeque<>(), new LinkedList<>(), new Sink<>(number -> {}));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 8})
    void aBatchOfEachSizeWrapsAroundFromEachSlot(int capacity) {
        BlockingQueue<Integer> ring = new CasRingQueue<>(capacity);
        int next = 0;
        for (int size = 1; size <= capacity; size++) {
            for (int slot = 0; slot < CasRing.slotsFor(capacity); slot++) {
                for (; next % CasRing.slotsFor(capacity) != slot; next++) {
                    ring.add(next);
                    ring.remove();
                }
                List<Integer> batch = numbers(next, size);
                next += size;
                assertThat(ring.addAll(batch)).isTrue();
                assertThat(ring.remainingCapacity()).isEqualTo(capacity - size);
                List<Integer> drained = new ArrayList<>();
                assertThat(ring.drainTo(drained)).isEqualTo(size);
                assertThat(drained).isEqualTo(batch);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("sinks")
    void aDrainAppendsToItsSinkAndStopsAtItsLimit(Collection<Integer> sink) {
        sink.add(0);
        queue.addAll(List.of(1, 2, 3, 4));
        assertThat(queue.drainTo(sink, 3)).isEqualTo(3);
        assertThat(sink).containsExactly(0, 1, 2, 3);
        assertThat(queue).containsExactly(4);
    }

    @ParameterizedTest
    @MethodSource("sinks")
    void aSinkThatThrowsLeavesTheRestForTheNextDrain(Collection<Integer> next) {
        queue.addAll(List.of(1, 2, 3, 4));
        Collection<Integer> choosy = new ArrayList<>() {
            @Override
            public boolean add(Integer number) {
                if (number == 2) {
                    Sink.refuse(number);
                }
                return super.add(number);
            }
        };
        assertThatIllegalStateException().isThrownBy(() -> queue.drainTo(choosy));
        assertThat(choosy).containsExactly(1);
        assertThatIllegalStateException().isThrownBy(() -> queue.addAll(List.of(5, 6)));
        assertThat(queue.drainTo(next)).isEqualTo(4);
        assertThat(next).containsExactly(2, 3, 4, 5);
        assertThat(queue.remainingCapacity()).isEqualTo(4);
    }

    @Test
    void aNullEndsAddAllAfterTheElementsBeforeIt() {
        assertThatNullPointerException().isThrownBy(() -> queue.addAll(Arrays.asList(1, 2, null, 3)));
        queue.addAll(List.of(4, 5));
        assertThat(queue).containsExactly(1, 2, 4, 5);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aBatchThatDoesNotFitFillsTheQueueAndThenFails(int capacity) {
        BlockingQueue<Integer> ring = new CasRingQueue<>(capacity);
        ring.add(0);
        assertThatIllegalStateException().isThrownBy(() -> ring.addAll(numbers(1, capacity)));
        assertThat(ring).containsExactlyElementsOf(numbers(0, capacity));
    }

    @Test
    void aSubclassIsOfferedEachElement() {
        BlockingQueue<Integer> negating = new CasRingQueue<>(4) {
            @Override
            public boolean offer(Integer number) {
                return super.offer(-number);
            }
        };
        negating.addAll(List.of(1, 2));
        assertThat(negating).containsExactly(-1, -2);
    }

    @Test
    void oneBatchWakesAsManyThreadsAsItServes() {
        List<Actor<Integer>> consumers =
                Stream.generate(() -> Actor.blockedIn(queue::take)).limit(3).toList();
        queue.addAll(List.of(1, 2, 3));
        assertThat(consumers).map(Actor::result).containsExactlyInAnyOrder(1, 2, 3);

        queue.addAll(List.of(0, 0, 0, 0));
        List<Actor<Boolean>> producers = Stream.of(1, 2, 3)
                .map(number -> Actor.blockedIn(() -> {
                    queue.put(number);
                    return true;
                }))
                .toList();
        queue.drainTo(new ArrayList<>(), 4);
        producers.forEach(Actor::result);
        assertThat(queue).containsExactlyInAnyOrder(1, 2, 3);
    }

    @Test
    void racingBatchesStayWholeAndArriveOnce() {
        int size = 4;
        int each = 2000;
        BlockingQueue<Integer> ring = new CasRingQueue<>(2 * each);
        List<Actor<Boolean>> producers = Stream.of(0, each)
                .map(first -> Actor.start(() -> {
                    for (int number = first; number < first + each; number += size) {
                        ring.addAll(numbers(number, size));
                    }
                    return true;
                }))
                .toList();
        List<Actor<List<Integer>>> consumers = Stream.generate(() -> Actor.start(() -> {
                    List<Integer> received = new ArrayList<>();
                    while (received.size() < each) {
                        if (ring.drainTo(received, size) == 0) {
                            Thread.onSpinWait();
                        }
                    }
                    return received;
                }))
                .limit(2)
                .toList();
        producers.forEach(Actor::result);
        List<Integer> all =
                consumers.stream().flatMap(actor -> actor.result().stream()).toList();
        for (int index = 0; index < all.size(); index += size) {
            assertThat(all.subList(index, index + size)).isEqualTo(numbers(all.get(index), size));
        }
        assertThat(all.stream().sorted().toList()).isEqualTo(numbers(0, 2 * each));
    }

    private static List<Integer> numbers(int first, int count) {
        return IntStream.range(first, first + count).boxed().toList();
    }
}
