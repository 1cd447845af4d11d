package dev.qtrace.queues.contract;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.DelayQueue;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Races in which each element must arrive exactly once. A missed wake-up leaves a thread stuck, which fails the test. */
class StressTest {
    private static final int PAIRS = 3;
    private static final int EACH = Integer.getInteger("qtrace.stress", 1000);

    private final AtomicIntegerArray arrivals = new AtomicIntegerArray(PAIRS * EACH);
    private int seeds = PAIRS;

    @ParameterizedTest
    @MethodSource(Subjects.BLOCKING)
    void untimedWaitersAreAllWokenWhileOthersTimeOutAroundThem(Subject subject) {
        BlockingQueue<Item> queue = subject.createBlocking();
        List<Actor<?>> actors = new ArrayList<>();
        for (int pair = 0; pair < PAIRS; pair++) {
            boolean patient = pair > 0;
            actors.add(producer(
                    pair,
                    (item, random) ->
                            patient ? Waits.put(queue, item) : queue.offer(item, random.nextInt(30), MICROSECONDS)));
            actors.add(consumer(
                    !subject.kind().heap(),
                    random -> patient ? queue.take() : queue.poll(random.nextInt(30), MICROSECONDS)));
        }
        assertEachArrivesOnce(actors, queue);
    }

    @ParameterizedTest
    @MethodSource(Subjects.BLOCKING)
    void timeoutsAndInterruptsLoseAndDuplicateNothing(Subject subject) {
        BlockingQueue<Item> queue = subject.createBlocking();
        List<Actor<?>> actors = new ArrayList<>();
        for (int pair = 0; pair < PAIRS; pair++) {
            actors.add(producer(pair, (item, random) -> switch (random.nextInt(3)) {
                case 0 -> queue.offer(item);
                case 1 -> queue.offer(item, random.nextInt(50), MICROSECONDS);
                default -> Waits.put(queue, item);
            }));
            actors.add(consumer(!subject.kind().heap(), random -> switch (random.nextInt(4)) {
                case 0 -> queue.poll();
                case 1 -> queue.poll(random.nextInt(50), MICROSECONDS);
                case 2 -> drainOne(queue);
                default -> queue.take();
            }));
        }
        Random random = new Random(1);
        Actor.awaitThat("all elements have arrived", () -> {
            actors.get(random.nextInt(actors.size())).thread().interrupt();
            return actors.stream().allMatch(Actor::isDone);
        });
        assertEachArrivesOnce(actors, queue);
    }

    @ParameterizedTest
    @MethodSource(Subjects.STORING)
    void removalsFromTheMiddleLoseAndDuplicateNothing(Subject subject) {
        Queue<Item> queue = subject.create();
        List<Actor<?>> actors = new ArrayList<>();
        for (int pair = 0; pair < PAIRS; pair++) {
            actors.add(producer(
                    pair,
                    (item, random) -> queue instanceof BlockingQueue<Item> blocking
                            ? Waits.put(blocking, item)
                            : queue.offer(item)));
            actors.add(consumer(false, random -> {
                Item item = random.nextBoolean() ? queue.poll() : removeSome(queue, random);
                return item == null ? pollBriefly(queue) : item;
            }));
        }
        assertEachArrivesOnce(actors, queue);
    }

    private static Item drainOne(BlockingQueue<Item> queue) {
        Queue<Item> sink = new ArrayDeque<>();
        queue.drainTo(sink, 1);
        return sink.poll();
    }

    private static Item removeSome(Queue<Item> queue, Random random) {
        // A stream over the JDK's DelayQueue fails if the size changes.
        List<Item> seen = (queue instanceof DelayQueue ? List.copyOf(queue) : queue)
                .stream().limit(4).toList();
        assertThat(seen).doesNotHaveDuplicates();
        Item item = seen.isEmpty() ? null : seen.get(random.nextInt(seen.size()));
        return item != null && queue.remove(item) ? item : null;
    }

    /** Waits a little for an element. A yield would give a whole time slice away on a busy machine. */
    private static Item pollBriefly(Queue<Item> queue) throws InterruptedException {
        if (queue instanceof BlockingQueue<Item> blocking) {
            return blocking.poll(1, MILLISECONDS);
        }
        LockSupport.parkNanos(10_000);
        return queue.poll();
    }

    private Actor<?> producer(int index, Insertion insertion) {
        return Actor.start(() -> {
            Random random = new Random(index);
            int sent = 0;
            while (sent < EACH) {
                try {
                    sent += insertion.attempt(new Item(index * EACH + sent), random) ? 1 : 0;
                } catch (InterruptedException expected) {
                    // The element was not inserted, and is offered again.
                }
            }
            return sent;
        });
    }

    private Actor<?> consumer(boolean inOrder, Removal removal) {
        int seed = seeds++;
        return Actor.start(() -> {
            Random random = new Random(seed);
            int[] latest = new int[PAIRS];
            int received = 0;
            while (received < EACH) {
                try {
                    Item item = removal.attempt(random);
                    if (item != null) {
                        int producer = item.number() / EACH;
                        if (inOrder) {
                            assertThat(item.number())
                                    .as("one producer's elements keep their order")
                                    .isGreaterThanOrEqualTo(latest[producer]);
                        }
                        latest[producer] = item.number();
                        arrivals.incrementAndGet(item.number());
                        received++;
                    }
                } catch (InterruptedException expected) {
                    // Nothing was removed.
                }
            }
            return received;
        });
    }

    private void assertEachArrivesOnce(List<Actor<?>> actors, Queue<Item> queue) {
        actors.forEach(Actor::result);
        assertThat(IntStream.range(0, arrivals.length()).filter(number -> arrivals.get(number) != 1))
                .as("elements that did not arrive exactly once")
                .isEmpty();
        assertThat(queue.poll()).isNull();
    }

    private interface Insertion {
        boolean attempt(Item item, Random random) throws InterruptedException;
    }

    private interface Removal {
        Item attempt(Random random) throws InterruptedException;
    }
}
