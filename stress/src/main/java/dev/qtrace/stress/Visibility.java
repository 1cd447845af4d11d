package dev.qtrace.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.qtrace.queues.CasRingQueue;
import java.util.Objects;
import java.util.Queue;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;
import org.openjdk.jcstress.infra.results.I_Result;

/** What a thread may see between another's CAS and its write to the slot. */
public final class Visibility {
    private Visibility() {}

    @JCStressTest
    @Outcome(
            id = {"1, 2", "2, 1"},
            expect = ACCEPTABLE,
            desc = "Each got one element.")
    @Outcome(expect = FORBIDDEN, desc = "An unwritten slot hid a finished offer, or an element came twice.")
    @State
    public static class PollSeesAFinishedOffer {
        private final Queue<Integer> queue = new CasRingQueue<>(2);

        @Actor
        public void first(II_Result result) {
            queue.add(1);
            result.r1 = Objects.requireNonNullElse(queue.poll(), 0);
        }

        @Actor
        public void second(II_Result result) {
            queue.add(2);
            result.r2 = Objects.requireNonNullElse(queue.poll(), 0);
        }
    }

    @JCStressTest
    @Outcome(
            id = {"-1", "7"},
            expect = ACCEPTABLE,
            desc = "Nothing yet, or all of it.")
    @Outcome(expect = FORBIDDEN, desc = "The element arrived before its contents.")
    @State
    public static class ElementArrivesWhole {
        private final Queue<int[]> queue = new CasRingQueue<>(1);
        private final int[] element = new int[1];

        @Actor
        public void producer() {
            element[0] = 7;
            queue.add(element);
        }

        @Actor
        public void consumer(I_Result result) {
            int[] taken = queue.poll();
            result.r1 = taken == null ? -1 : taken[0];
        }
    }
}
