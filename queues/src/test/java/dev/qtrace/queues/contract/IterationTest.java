package dev.qtrace.queues.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Spliterator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class IterationTest {
    @ParameterizedTest
    @MethodSource(Subjects.STORING)
    void iteratorsStayWeaklyConsistentWhileTheQueueChanges(Subject subject) {
        for (int seed = 0; seed < 20; seed++) {
            Random random = new Random(seed);
            Queue<Item> queue = subject.create();
            List<Item> model = new ArrayList<>();
            Walk[] walks = new Walk[3];
            for (int step = 0; step < 500; step++) {
                int chosen = random.nextInt(walks.length);
                switch (random.nextInt(12)) {
                    case 0, 1, 2, 3 -> {
                        Item item = new Item(step);
                        if (queue.offer(item)) {
                            model.add(item);
                        }
                    }
                    case 4 ->
                        model.remove(
                                queue instanceof Deque<Item> deque && step % 2 == 0 ? deque.pollLast() : queue.poll());
                    case 5 -> {
                        if (!model.isEmpty()) {
                            queue.remove(model.remove(random.nextInt(model.size())));
                        }
                    }
                    case 6 -> {
                        int divisor = random.nextInt(12) + 1;
                        queue.removeIf(item -> item.number() % divisor == 0);
                        model.removeIf(item -> item.number() % divisor == 0);
                    }
                    default -> {
                        if (walks[chosen] == null) {
                            walks[chosen] = new Walk(subject.kind(), queue, model, random.nextBoolean());
                        } else if (!walks[chosen].step(model, random)) {
                            walks[chosen] = null;
                        }
                    }
                }
                assertThat(queue.stream().sorted().toList())
                        .as("seed %d, step %d", seed, step)
                        .isEqualTo(model);
            }
        }
    }

    @ParameterizedTest
    @MethodSource(Subjects.ROOMY_FIFO)
    void anIteratorRemovesItsOwnOccurrenceOfARepeatedElement(Subject subject) {
        Item repeated = new Item(7);
        Queue<Item> queue = subject.create();
        queue.addAll(List.of(repeated, new Item(1), new Item(2), repeated, new Item(3), repeated));
        Iterator<Item> iterator = queue.iterator();
        for (int step = 0; step < 4; step++) {
            iterator.next();
        }
        queue.remove(new Item(1));
        iterator.remove();
        assertThat(queue).containsExactlyElementsOf(Item.list(7, 2, 3, 7));
    }

    @ParameterizedTest
    @MethodSource(Subjects.ROOMY_FIFO)
    void anIteratorDoesNotRemoveAnElementThatLeftAndCameBack(Subject subject) {
        Queue<Item> queue = subject.createWith(1);
        Iterator<Item> iterator = queue.iterator();
        iterator.next();
        for (int turn = 0; turn < 32; turn++) {
            queue.add(queue.remove());
        }
        iterator.remove();
        assertThat(queue).containsExactly(new Item(1));
    }

    @ParameterizedTest
    @MethodSource(Subjects.ROOMY)
    void nextKeepsThePromiseOfHasNext(Subject subject) {
        Queue<Item> queue = subject.createWith(1);
        Iterator<Item> iterator = queue.iterator();
        assertThat(iterator.hasNext()).isTrue();
        queue.clear();
        assertThat(iterator.next()).isEqualTo(new Item(1));
    }

    @ParameterizedTest
    @MethodSource(Subjects.ROOMY)
    void aStreamSeesWhatWasAddedBeforeItRuns(Subject subject) {
        Queue<Item> queue = subject.createWith(1);
        Stream<Item> stream = queue.stream();
        queue.add(new Item(2));
        assertThat(stream.toList()).containsExactlyInAnyOrderElementsOf(Item.list(1, 2));
    }

    @ParameterizedTest
    @MethodSource(Subjects.ROOMY)
    void aParallelStreamSeesEachElementOnce(Subject subject) {
        int[] numbers = IntStream.range(0, 5000).toArray();
        Queue<Item> queue = new Subject(subject.kind(), subject.jdk(), numbers.length).createWith(numbers);
        assertThat(queue.parallelStream().mapToInt(Item::number).toArray()).isEqualTo(numbers);
    }

    @ParameterizedTest
    @MethodSource(Subjects.ALL)
    void aSpliteratorHasTheCharacteristicsOfTheJdks(Subject subject) {
        int expected = subject.kind().jdk(1).spliterator().characteristics();
        assertThat(subject.create().spliterator().characteristics() | Spliterator.NONNULL)
                .isEqualTo(expected | Spliterator.NONNULL);
    }

    /** An iterator, and what weak consistency demands of it. Items are inserted in rising order, each once. */
    private static final class Walk {
        private final Iterator<Item> iterator;
        private final Comparator<Item> order;
        private final boolean newcomersInOrder;
        private final List<Item> atStart;
        private final List<Item> seen = new ArrayList<>();
        private boolean removable;

        Walk(Kind kind, Queue<Item> queue, List<Item> model, boolean preferDescending) {
            atStart = List.copyOf(model);
            if (preferDescending && queue instanceof Deque<Item> deque) {
                iterator = deque.descendingIterator();
                // It may meet an item that was added after its own had left that end. The two have no order.
                order = Comparator.reverseOrder();
                newcomersInOrder = false;
            } else {
                iterator = queue.iterator();
                order = Comparator.comparingInt(item -> kind.heap() ? 0 : item.number());
                newcomersInOrder = true;
            }
        }

        /** Returns false at the end. */
        boolean step(List<Item> model, Random random) {
            if (removable && random.nextInt(4) == 0) {
                iterator.remove();
                model.remove(seen.get(seen.size() - 1));
                removable = false;
                return true;
            }
            if (iterator.hasNext()) {
                seen.add(iterator.next());
                removable = true;
                return true;
            }
            assertThat(seen).doesNotContainNull().doesNotHaveDuplicates();
            assertThat(seen.stream().filter(item -> newcomersInOrder || atStart.contains(item)))
                    .isSortedAccordingTo(order);
            assertThat(atStart.stream().filter(model::contains))
                    .as("there throughout")
                    .allMatch(seen::contains);
            return false;
        }
    }
}
