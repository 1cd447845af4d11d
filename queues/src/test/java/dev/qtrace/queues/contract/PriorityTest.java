package dev.qtrace.queues.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class PriorityTest {
    @ParameterizedTest
    @MethodSource(Subjects.PRIORITY)
    void elementsLeaveInOrderAfterTheHeapHasGrown(Subject subject) {
        int[] numbers = new Random(1).ints(5000, 0, 1000).toArray();
        Queue<Item> queue = subject.createWith(numbers);
        assertThat(Stream.generate(queue::poll)
                        .limit(numbers.length)
                        .mapToInt(Item::number)
                        .toArray())
                .isEqualTo(Arrays.stream(numbers).sorted().toArray());
    }

    @ParameterizedTest
    @MethodSource(Subjects.PRIORITY)
    void anElementWithoutAnOrderIsRefusedEvenByAnEmptyQueue(Subject subject) {
        Queue<Object> queue = subject.create();
        assertThatThrownBy(() -> queue.offer(new Object())).isInstanceOf(ClassCastException.class);
        queue.add("text");
        assertThatThrownBy(() -> queue.offer(1)).isInstanceOf(ClassCastException.class);
        assertThat(queue).containsExactly("text");
    }

    @ParameterizedTest
    @MethodSource(Subjects.PRIORITY)
    void producersThatRaceToGrowTheHeapLoseNothing(Subject subject) {
        for (int round = 0; round < 20; round++) {
            Queue<Item> queue = subject.create();
            CountDownLatch ready = new CountDownLatch(3);
            List<Actor<Boolean>> producers = IntStream.range(0, 3)
                    .mapToObj(producer -> Actor.start(() -> {
                        List<Item> items = Item.list(IntStream.range(0, 1000)
                                .map(index -> 3 * index + producer)
                                .toArray());
                        ready.countDown();
                        ready.await();
                        return queue.addAll(items);
                    }))
                    .toList();
            producers.forEach(Actor::result);
            assertThat(queue.stream().mapToInt(Item::number).sorted().toArray())
                    .isEqualTo(IntStream.range(0, 3000).toArray());
        }
    }
}
