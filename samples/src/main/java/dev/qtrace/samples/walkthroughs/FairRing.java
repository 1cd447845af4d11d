package dev.qtrace.samples.walkthroughs;

import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentSkipListMap;

/** Four puts and four takes on a fair ring of three: a signalled thread goes to the back of the lock's line. */
final class FairRing {
    private FairRing() {}

    static void play(BlockingQueue<Object> ring) throws InterruptedException {
        Cast cast = new Cast();
        Gate producersGate = new Gate();
        cast.startUntilParked("1", () -> {
            ring.put(1);
            producersGate.holdLockOf(ring);
        });
        cast.startUntilParked("2", () -> ring.put(2));
        cast.startUntilParked("3", () -> ring.put(3));
        Thread fourth = cast.startUntilParked("4", () -> ring.put(4));
        producersGate.open();
        cast.untilAwaitingCondition(fourth);

        Gate consumersGate = new Gate();
        Map<String, Object> taken = new ConcurrentSkipListMap<>();
        cast.startUntilParked("holder", () -> consumersGate.holdLockOf(ring));
        for (String name : List.of("A", "B", "C", "D")) {
            cast.startUntilParked(name, () -> taken.put(name, ring.take()));
        }
        consumersGate.open();
        cast.finish();
        System.out.println("taken: " + taken);
    }
}
