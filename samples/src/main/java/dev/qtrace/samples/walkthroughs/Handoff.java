package dev.qtrace.samples.walkthroughs;

import dev.qtrace.queues.HandoffQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;

/** With three producers waiting, the fair hand-off serves the first and the unfair one the last. */
final class Handoff {
    private static final int PRODUCERS = 3;

    private Handoff() {}

    static void play() throws InterruptedException {
        BlockingQueue<Object> fair = new HandoffQueue<>(true);
        BlockingQueue<Object> unfair = new HandoffQueue<>(false);
        serve("fair", fair);
        serve("unfair", unfair);
    }

    private static void serve(String kind, BlockingQueue<Object> handoff) throws InterruptedException {
        Cast cast = new Cast();
        for (int producer = 1; producer <= PRODUCERS; producer++) {
            String name = kind + "-" + producer;
            cast.startUntilParked(name, () -> handoff.put(name));
        }
        List<Object> taken = new ArrayList<>();
        while (taken.size() < PRODUCERS) {
            taken.add(handoff.take());
        }
        cast.finish();
        System.out.println("served: " + taken);
    }
}
