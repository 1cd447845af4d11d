package dev.qtrace.stress;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.qtrace.queues.CasRingQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Mode;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.Signal;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.Z_Result;

/** A thread is about to park just as another makes the queue ready for it. */
public final class WakeUps {
    private static final long PATIENCE_SECONDS = 10;

    /** Half as long again as a waiter spins, so that some calls come as it joins the line. */
    private static final int LONGEST_DELAY_IN_SPINS = 400;

    private WakeUps() {}

    @JCStressTest
    @Outcome(id = "true", expect = ACCEPTABLE, desc = "Woken.")
    @Outcome(expect = FORBIDDEN, desc = "The wake-up was lost.")
    @State
    public static class OfferWakesConsumer {
        private final BlockingQueue<Integer> queue = new CasRingQueue<>(1);

        @Actor
        public void consumer(Z_Result result) {
            result.r1 = isWoken(() -> queue.poll(PATIENCE_SECONDS, SECONDS) != null);
        }

        @Actor
        public void producer() {
            delay();
            queue.add(1);
        }
    }

    @JCStressTest
    @Outcome(id = "true", expect = ACCEPTABLE, desc = "Woken.")
    @Outcome(expect = FORBIDDEN, desc = "The wake-up was lost.")
    @State
    public static class PollWakesProducer {
        private final BlockingQueue<Integer> queue = full(1);

        @Actor
        public void producer(Z_Result result) {
            result.r1 = isWoken(() -> queue.offer(1, PATIENCE_SECONDS, SECONDS));
        }

        @Actor
        public void consumer() {
            delay();
            queue.remove();
        }
    }

    @JCStressTest
    @Outcome(id = "true", expect = ACCEPTABLE, desc = "Woken.")
    @Outcome(expect = FORBIDDEN, desc = "The wake-up was lost.")
    @State
    public static class RemovalFromTheMiddleWakesProducer {
        private final BlockingQueue<Integer> queue = full(3);

        @Actor
        public void producer(Z_Result result) {
            result.r1 = isWoken(() -> queue.offer(3, PATIENCE_SECONDS, SECONDS));
        }

        @Actor
        public void remover() {
            delay();
            queue.remove(1);
        }
    }

    @JCStressTest
    @Outcome(id = "true", expect = ACCEPTABLE, desc = "Woken.")
    @Outcome(expect = FORBIDDEN, desc = "The wake-up was lost.")
    @State
    public static class DrainWakesProducer {
        private final BlockingQueue<Integer> queue = full(2);

        @Actor
        public void producer(Z_Result result) {
            result.r1 = isWoken(() -> queue.offer(2, PATIENCE_SECONDS, SECONDS));
        }

        @Actor
        public void consumer() {
            delay();
            queue.drainTo(new ArrayList<>());
        }
    }

    @JCStressTest
    @Outcome(id = "true", expect = ACCEPTABLE, desc = "Woken.")
    @Outcome(expect = FORBIDDEN, desc = "The wake-up was lost.")
    @State
    public static class AddAllWakesConsumer {
        private final BlockingQueue<Integer> queue = new CasRingQueue<>(2);

        @Actor
        public void consumer(Z_Result result) {
            result.r1 = isWoken(() -> queue.poll(PATIENCE_SECONDS, SECONDS) != null);
        }

        @Actor
        public void producer() {
            delay();
            queue.addAll(List.of(1, 2));
        }
    }

    /** The second element comes while the first consumer is woken and has yet to run, so it wakes nobody itself. */
    @JCStressTest(Mode.Termination)
    @Outcome(id = "TERMINATED", expect = ACCEPTABLE, desc = "Both were woken.")
    @Outcome(expect = FORBIDDEN, desc = "A wake-up was lost.")
    @State
    public static class WokenConsumerWakesTheNext {
        private final BlockingQueue<Integer> queue = new CasRingQueue<>(2);

        @Actor
        public void consumers() throws InterruptedException {
            Thread second = new Thread(() -> isWoken(() -> queue.take() != null));
            second.setDaemon(true);
            second.start();
            queue.take();
            second.join();
        }

        @Signal
        public void producer() {
            queue.add(1);
            queue.add(2);
        }
    }

    private static BlockingQueue<Integer> full(int capacity) {
        BlockingQueue<Integer> queue = new CasRingQueue<>(capacity);
        for (int number = 0; number < capacity; number++) {
            queue.add(number);
        }
        return queue;
    }

    private static void delay() {
        for (int spins = ThreadLocalRandom.current().nextInt(LONGEST_DELAY_IN_SPINS); spins > 0; spins--) {
            Thread.onSpinWait();
        }
    }

    /** A timed call looks once more when its time is up, so success alone does not show that it was woken. */
    private static boolean isWoken(Wait wait) {
        long start = System.nanoTime();
        try {
            return wait.succeeds() && System.nanoTime() - start < SECONDS.toNanos(PATIENCE_SECONDS);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private interface Wait {
        boolean succeeds() throws InterruptedException;
    }
}
