package dev.qtrace.queues;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.TreeSet;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HeapTest {
    @Test
    void anArrayGrowsToTwiceAndTwoWhileSmallAndByHalfAfterwards() {
        assertThat(IntStream.iterate(BinaryHeap.INITIAL_SLOTS, BinaryHeap::grownSlots)
                        .limit(6))
                .containsExactly(11, 24, 50, 102, 153, 229);
        assertThat(IntStream.of(2, 63, 64).map(BinaryHeap::grownSlots)).containsExactly(6, 128, 96);
    }

    @Test
    void growthStopsAtTheLongestArray() {
        int longest = BinaryHeap.grownSlots(2_000_000_000);
        assertThat(longest).isEqualTo(Integer.MAX_VALUE - 8);
        assertThatThrownBy(() -> BinaryHeap.grownSlots(longest)).isInstanceOf(OutOfMemoryError.class);
    }

    @Test
    void aNewLeastElementRisesToTheRoot() {
        Queue<Integer> queue = new PriorityHeapQueue<>(2);
        queue.addAll(List.of(2, 4, 6, 1));
        assertThat(queue.toArray()).containsExactly(1, 2, 6, 4);
    }

    @Test
    void aCopyTakesOverTheOrderOfASortedSetOrAPriorityQueue() {
        Comparator<Integer> order = Comparator.reverseOrder();
        List<Collection<Integer>> sources =
                List.of(new TreeSet<>(order), new PriorityBlockingQueue<>(1, order), new PriorityHeapQueue<>(1, order));
        for (Collection<Integer> source : sources) {
            source.addAll(List.of(1, 3, 2));
            PriorityHeapQueue<Integer> copy = new PriorityHeapQueue<>(source);
            assertThat(copy.comparator()).isSameAs(order);
            assertThat(copy.poll()).isEqualTo(3);
        }
    }

    @Test
    void aComparatorThatThrowsLeavesTheHeapAsItWas() {
        Random random = new Random(1);
        Queue<Integer> queue = new PriorityHeapQueue<>(1, (left, right) -> {
            if (random.nextInt(20) == 0) {
                throw new ArithmeticException();
            }
            return left.compareTo(right);
        });
        Queue<Integer> model = new PriorityQueue<>();
        int failures = 0;
        for (int step = 0; step < 10_000; step++) {
            Integer number = random.nextInt(50);
            Function<Queue<Integer>, Object> call = switch (random.nextInt(7)) {
                case 0 -> Queue::poll;
                case 1 -> target -> target.remove(number);
                case 2 -> target -> target.removeIf(number::equals);
                default -> target -> target.size() < 40 && target.offer(number);
            };
            Object[] before = queue.toArray();
            try {
                assertThat(call.apply(queue)).isEqualTo(call.apply(model));
            } catch (ArithmeticException e) {
                failures++;
                assertThat(queue.toArray()).isEqualTo(before);
            }
        }
        assertThat(failures).isGreaterThan(500);
        assertThat(queue).containsExactlyInAnyOrderElementsOf(model);
    }
}
