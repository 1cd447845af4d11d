package dev.qtrace.queues;

import static dev.qtrace.queues.Scenarios.check;
import static dev.qtrace.queues.Scenarios.runTogether;

import dev.qtrace.queues.contract.Sink;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import org.jetbrains.lincheck.Lincheck;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The CAS ring's calls that never wait are linearizable, and those that wait are woken: a lost wake-up is a hang. */
public class CasRingLincheck {
    /** Raise it after a change to the algorithm. */
    private static final int EFFORT = Integer.getInteger("qtrace.effort", 1);

    @ParameterizedTest
    @ValueSource(classes = {OfOne.class, OfTwo.class, OfThree.class})
    void isLinearizable(Class<?> operations) {
        new ModelCheckingOptions()
                .threads(EFFORT > 1 ? 3 : 2)
                .actorsPerThread(EFFORT > 1 ? 2 : 3)
                .actorsBefore(3)
                .actorsAfter(2)
                .iterations(8 * EFFORT)
                .invocationsPerIteration(EFFORT > 1 ? 300 : 60)
                .check(operations);
    }

    @Test
    void anUnwrittenSlotDoesNotHideAFinishedOffer() {
        Lincheck.runConcurrentTest(100 * EFFORT, () -> {
            BlockingQueue<Integer> queue = new CasRingQueue<>(2);
            boolean[] found = new boolean[1];
            runTogether(() -> queue.add(1), () -> found[0] = queue.add(2) && queue.poll() != null);
            check(found[0]);
        });
    }

    @Test
    void aConsumerDoesNotClearTheSlotsNextElement() {
        Lincheck.runConcurrentTest(100 * EFFORT, () -> {
            BlockingQueue<Integer> queue = new CasRingQueue<>(1);
            queue.add(1);
            boolean[] accepted = new boolean[1];
            runTogether(queue::remove, () -> accepted[0] = queue.offer(2));
            check(queue.contains(2) == accepted[0]);
        });
    }

    @Test
    void elementsMoveBetweenAProducerAndAConsumer() {
        Lincheck.runConcurrentTest(100 * EFFORT, () -> {
            BlockingQueue<Integer> queue = new CasRingQueue<>(4);
            queue.addAll(List.of(1, 2, 3));
            int[] taken = new int[1];
            runTogether(() -> queue.remove(3), () -> {
                taken[0] = queue.remove();
                queue.add(4);
                queue.add(5);
            });
            check(taken[0] == 1 && Arrays.equals(queue.toArray(), new Object[] {2, 4, 5}));
        });
    }

    @Test
    void producersAndConsumersWakeEachOther() {
        Lincheck.runConcurrentTest(100 * EFFORT, () -> {
            BlockingQueue<Integer> queue = new CasRingQueue<>(1);
            int[] sum = new int[1];
            runTogether(() -> queue.put(1), () -> queue.put(2), () -> sum[0] = queue.take() + queue.take());
            check(sum[0] == 3 && queue.isEmpty());
        });
    }

    @Test
    void aWokenConsumerWakesTheNext() {
        Lincheck.runConcurrentTest(100 * EFFORT, () -> {
            BlockingQueue<Integer> queue = new CasRingQueue<>(2);
            int[] taken = new int[2];
            runTogether(() -> taken[0] = queue.take(), () -> taken[1] = queue.take(), () -> {
                queue.add(1);
                queue.add(2);
            });
            check(taken[0] + taken[1] == 3);
        });
    }

    @Test
    void clearingWakesEveryProducer() {
        Lincheck.runConcurrentTest(100 * EFFORT, () -> {
            BlockingQueue<Integer> queue = new CasRingQueue<>(2);
            queue.add(0);
            queue.add(0);
            runTogether(() -> queue.put(1), () -> queue.put(2), queue::clear);
            check(queue.remove() + queue.remove() == 3);
        });
    }

    @Test
    void aRefusedElementKeepsItsPlaceAndWakesAConsumer() {
        Lincheck.runConcurrentTest(100 * EFFORT, () -> {
            BlockingQueue<Integer> queue = new CasRingQueue<>(1);
            queue.add(1);
            int[] taken = new int[1];
            runTogether(() -> drainIntoRefusingSink(queue), () -> queue.put(2), () -> taken[0] = queue.take());
            check(taken[0] == 1 && Arrays.equals(queue.toArray(), new Object[] {2}));
        });
    }

    @Test
    void aDeliveryRacesAProducerAndAConsumer() {
        Lincheck.runConcurrentTest(100 * EFFORT, () -> {
            BlockingQueue<Integer> queue = new CasRingQueue<>(2);
            queue.addAll(List.of(1, 2));
            int[] taken = new int[2];
            runTogether(
                    () -> queue.drainTo(new Sink<Integer>(number -> taken[0] = number), 1),
                    () -> taken[1] = queue.take(),
                    () -> {
                        queue.put(4);
                        queue.put(8);
                    });
            check(taken[0] + taken[1] + queue.remove() + queue.remove() == 15 && queue.remainingCapacity() == 2);
        });
    }

    @Test
    @EnabledIf("searchesDeeply")
    void aBatchGoesInWholeWhileAnotherComesOut() {
        Lincheck.runConcurrentTest(100 * EFFORT, () -> {
            BlockingQueue<Integer> queue = new CasRingQueue<>(4);
            queue.add(0);
            queue.remove();
            queue.add(1);
            List<Integer> all = new ArrayList<>();
            runTogether(() -> queue.addAll(List.of(2, 3)), () -> queue.add(4), () -> queue.drainTo(all));
            check(all.contains(2) == all.contains(3));
            queue.drainTo(all);
            check(all.equals(List.of(1, 2, 3, 4)) || all.equals(List.of(1, 4, 2, 3)));
        });
    }

    @Test
    @EnabledIf("searchesDeeply")
    void aDrainRacesAPollAndARemovalFromTheMiddle() {
        Lincheck.runConcurrentTest(100 * EFFORT, () -> {
            BlockingQueue<Integer> queue = new CasRingQueue<>(4);
            queue.addAll(List.of(1, 2, 4, 8));
            List<Integer> drained = new ArrayList<>();
            int[] taken = new int[2];
            runTogether(
                    () -> queue.drainTo(drained, 2),
                    () -> taken[0] = queue.remove(),
                    () -> taken[1] = queue.remove(2) ? 2 : 0);
            int left = queue.isEmpty() ? 0 : queue.remove();
            check(drained.size() == 2 && drained.get(0) + drained.get(1) + taken[0] + taken[1] + left == 15);
        });
    }

    @Test
    @EnabledIf("searchesDeeply")
    void aDrainDoesNotClearTheNextBatch() {
        Lincheck.runConcurrentTest(100 * EFFORT, () -> {
            BlockingQueue<Integer> queue = new CasRingQueue<>(2);
            queue.addAll(List.of(1, 2));
            List<Integer> all = new ArrayList<>();
            runTogether(() -> queue.drainTo(all), () -> {
                if (queue.isEmpty()) {
                    queue.addAll(List.of(3, 4));
                } else {
                    queue.put(3);
                    queue.put(4);
                }
            });
            queue.drainTo(all);
            check(all.equals(List.of(1, 2, 3, 4)));
        });
    }

    /** Each scenario takes seconds, so those of batches are left to a deeper search. */
    static boolean searchesDeeply() {
        return EFFORT > 1;
    }

    private static void drainIntoRefusingSink(BlockingQueue<Integer> queue) {
        try {
            check(queue.drainTo(new Sink<Integer>(Sink::refuse)) == 0);
        } catch (IllegalStateException expected) {
            // The sink was given an element.
        }
    }

    /** Producers go on during a drain, so only a drain of one element is atomic. */
    public abstract static class RingOperations extends LinearizabilityLincheck.Operations {
        RingOperations(int capacity) {
            super(new CasRingQueue<>(capacity));
        }

        @Operation
        public int size() {
            return queue.size();
        }

        @Operation
        public boolean isEmpty() {
            return queue.isEmpty();
        }

        @Operation
        public int drainOne() {
            return ((BlockingQueue<?>) queue).drainTo(new ArrayList<Object>(), 1);
        }

        /** More ways in, so that the queue is not empty most of the time. */
        @Operation
        public boolean offerOne() {
            return offer(1);
        }

        @Operation
        public boolean offerTwo() {
            return offer(2);
        }
    }

    public static class OfOne extends RingOperations {
        public OfOne() {
            super(1);
        }
    }

    public static class OfTwo extends RingOperations {
        public OfTwo() {
            super(2);
        }
    }

    public static class OfThree extends RingOperations {
        public OfThree() {
            super(3);
        }
    }
}
