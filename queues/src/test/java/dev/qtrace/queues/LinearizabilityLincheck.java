package dev.qtrace.queues;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.qtrace.queues.contract.Item;
import dev.qtrace.queues.contract.Kind;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Lincheck explores interleavings of random calls, and checks that each result has a sequential explanation. */
public class LinearizabilityLincheck {
    @ParameterizedTest
    @ValueSource(
            classes = {
                RingOfOne.class,
                FairRingOfTwo.class,
                TwoLocksOfOne.class,
                TwoLocksOfTwo.class,
                DequeOfTwo.class,
                PriorityHeap.class,
                DelayHeap.class
            })
    void aLockingQueueIsLinearizable(Class<?> operations) {
        options().iterations(10).invocationsPerIteration(60).check(operations);
    }

    @Test
    void theLockFreeQueueIsLinearizableAndNeverWaitsForAnotherThread() {
        options()
                .iterations(30)
                .invocationsPerIteration(200)
                .checkObstructionFreedom(true)
                .check(LockFree.class);
    }

    private static ModelCheckingOptions options() {
        return new ModelCheckingOptions()
                .threads(2)
                .actorsPerThread(3)
                .actorsBefore(2)
                .actorsAfter(2);
    }

    /** What every queue can do. */
    @Param(name = "number", gen = IntGen.class, conf = "1:3")
    public abstract static class Operations {
        final Queue<Item> queue;

        Operations(Queue<Item> queue) {
            this.queue = queue;
        }

        @Operation
        public boolean offer(@Param(name = "number") int number) {
            return queue.offer(new Item(number));
        }

        @Operation
        public String poll() {
            return String.valueOf(queue.poll());
        }

        @Operation
        public String peek() {
            return String.valueOf(queue.peek());
        }

        @Operation
        public boolean remove(@Param(name = "number") int number) {
            return queue.remove(new Item(number));
        }

        @Operation
        public boolean contains(@Param(name = "number") int number) {
            return queue.contains(new Item(number));
        }
    }

    /** What is atomic only under a lock. */
    public abstract static class LockedOperations extends Operations {
        LockedOperations(Queue<Item> queue) {
            super(queue);
        }

        @Operation
        public int size() {
            return queue.size();
        }

        @Operation
        public int drainTwo() {
            return ((BlockingQueue<Item>) queue).drainTo(new ArrayList<>(), 2);
        }

        /** A second way in, so that the queue is not empty most of the time. */
        @Operation
        public boolean offerInNoTime(@Param(name = "number") int number) throws InterruptedException {
            return ((BlockingQueue<Item>) queue).offer(new Item(number), 0, SECONDS);
        }
    }

    public static class RingOfOne extends LockedOperations {
        public RingOfOne() {
            super(Kind.RING.ours(1));
        }
    }

    public static class FairRingOfTwo extends LockedOperations {
        public FairRingOfTwo() {
            super(Kind.FAIR_RING.ours(2));
        }
    }

    public static class TwoLocksOfOne extends LockedOperations {
        public TwoLocksOfOne() {
            super(Kind.TWO_LOCK.ours(1));
        }
    }

    public static class TwoLocksOfTwo extends LockedOperations {
        public TwoLocksOfTwo() {
            super(Kind.TWO_LOCK.ours(2));
        }
    }

    public static class PriorityHeap extends LockedOperations {
        public PriorityHeap() {
            super(new PriorityHeapQueue<>(1));
        }
    }

    public static class DelayHeap extends LockedOperations {
        public DelayHeap() {
            super(new DelayHeapQueue<>());
        }
    }

    public static class DequeOfTwo extends LockedOperations {
        public DequeOfTwo() {
            super(Kind.DEQUE.ours(2));
        }

        @Operation
        public boolean offerFirst(@Param(name = "number") int number) {
            return ((Deque<Item>) queue).offerFirst(new Item(number));
        }

        @Operation
        public String pollLast() {
            return String.valueOf(((Deque<Item>) queue).pollLast());
        }
    }

    public static class LockFree extends Operations {
        public LockFree() {
            super(new LockFreeLinkedQueue<>());
        }

        @Operation
        public boolean addTwo(@Param(name = "number") int number) {
            return queue.addAll(List.of(new Item(number), new Item(number + 1)));
        }

        @Operation
        public boolean isEmpty() {
            return queue.isEmpty();
        }
    }
}
