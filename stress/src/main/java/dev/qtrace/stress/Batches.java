package dev.qtrace.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.qtrace.queues.CasRingQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;
import org.openjdk.jcstress.infra.results.I_Result;

/** What a thread may see while another has claimed several slots, and has written only some of them. */
public final class Batches {
    private Batches() {}

    @JCStressTest
    @Outcome(
            id = {"0", "12"},
            expect = ACCEPTABLE,
            desc = "Nothing yet, or all of it.")
    @Outcome(expect = FORBIDDEN, desc = "A part of the batch arrived, or an element before its contents.")
    @State
    public static class BatchArrivesWhole {
        private final BlockingQueue<int[]> queue = new CasRingQueue<>(2);
        private final int[] first = new int[1];
        private final int[] second = new int[1];

        @Actor
        public void producer() {
            first[0] = 1;
            second[0] = 2;
            queue.addAll(List.of(first, second));
        }

        @Actor
        public void consumer(I_Result result) {
            List<int[]> drained = new ArrayList<>();
            queue.drainTo(drained);
            for (int[] element : drained) {
                result.r1 = 10 * result.r1 + (element[0] == 0 ? 9 : element[0]);
            }
        }
    }

    /** Each result has the elements that one thread got as its digits, and the second also those that were left. */
    @JCStressTest
    @Outcome(
            id = {"12, 3", "23, 1"},
            expect = ACCEPTABLE,
            desc = "The drain came before the poll, or after the offer.")
    @Outcome(id = "2, 13", expect = ACCEPTABLE, desc = "The drain came between them.")
    @Outcome(expect = FORBIDDEN, desc = "An element was lost, or came twice.")
    @State
    public static class DrainRacesAPollAndTheNextLap {
        private final BlockingQueue<Integer> queue = new CasRingQueue<>(2);

        public DrainRacesAPollAndTheNextLap() {
            queue.addAll(List.of(1, 2));
        }

        @Actor
        public void drainer(II_Result result) {
            List<Integer> drained = new ArrayList<>();
            queue.drainTo(drained);
            drained.forEach(number -> result.r1 = 10 * result.r1 + number);
        }

        @Actor
        public void other(II_Result result) {
            result.r2 = Objects.requireNonNullElse(queue.poll(), 0);
            queue.add(3);
        }

        @Arbiter
        public void left(II_Result result) {
            queue.forEach(number -> result.r2 = 10 * result.r2 + number);
        }
    }
}
