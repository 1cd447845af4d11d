package dev.qtrace.queues;

import static dev.qtrace.queues.Scenarios.check;
import static dev.qtrace.queues.Scenarios.join;
import static dev.qtrace.queues.Scenarios.runTogether;
import static dev.qtrace.queues.Scenarios.start;

import dev.qtrace.queues.Scenarios.Step;
import java.util.concurrent.BlockingQueue;
import org.jetbrains.lincheck.Lincheck;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A hand-off takes two calls at once, so it has no sequential specification. Lincheck explores the interleavings of fixed
 * scenarios instead, and fails if a thread hangs. A thread that interrupts itself first joins the line and cancels at once.
 */
class HandoffLincheck {
    private static final int INTERLEAVINGS = 400;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void eachElementOfTwoProducersArrivesOnce(boolean fair) {
        Lincheck.runConcurrentTest(INTERLEAVINGS, () -> {
            BlockingQueue<Integer> queue = new HandoffQueue<>(fair);
            int[] sum = new int[1];
            runTogether(() -> queue.put(1), () -> queue.put(2), () -> sum[0] = queue.take() + queue.take());
            check(sum[0] == 3 && queue.poll() == null);
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anElementIsEitherTakenOrWithdrawn(boolean fair) {
        Lincheck.runConcurrentTest(INTERLEAVINGS, () -> {
            BlockingQueue<Integer> queue = new HandoffQueue<>(fair);
            boolean[] moved = new boolean[2];
            runTogether(() -> moved[0] = cancelling(() -> queue.put(1)), () -> moved[1] = cancelling(queue::take));
            check(moved[0] == moved[1] && queue.poll() == null && !queue.offer(2));
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aWaiterIsNotLostBetweenTwoThatCancel(boolean fair) {
        Lincheck.runConcurrentTest(INTERLEAVINGS, () -> {
            BlockingQueue<Integer> queue = new HandoffQueue<>(fair);
            int[] taken = new int[1];
            Thread staying = start(() -> taken[0] = queue.take());
            runTogether(() -> cancelling(queue::take), () -> cancelling(queue::take));
            runTogether(() -> queue.put(1));
            join(staying);
            check(taken[0] == 1 && !queue.offer(2));
        });
    }

    /** Returns whether the call met a partner before it could cancel. */
    private static boolean cancelling(Step step) {
        Thread.currentThread().interrupt();
        try {
            step.run();
            check(Thread.interrupted());
            return true;
        } catch (InterruptedException e) {
            return false;
        }
    }
}
