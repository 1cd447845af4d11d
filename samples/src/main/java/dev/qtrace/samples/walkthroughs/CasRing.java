package dev.qtrace.samples.walkthroughs;

import dev.qtrace.queues.CasRingQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;

/** A woken producer wakes the next; then a slow {@code contains} holds up neither a take nor a put. */
final class CasRing {
    private CasRing() {}

    static void play() throws InterruptedException {
        BlockingQueue<Object> ring = new CasRingQueue<>(2);
        ring.put(1);
        ring.put(2);
        wakeInTurn(ring);
        ring.take();
        searchSlowly(ring);
        System.out.println("left: " + ring);
    }

    private static void wakeInTurn(BlockingQueue<Object> ring) throws InterruptedException {
        Cast producers = new Cast();
        producers.startUntilParked("3", () -> ring.put(3));
        producers.startUntilParked("4", () -> ring.put(4));
        List<Object> drained = new ArrayList<>();
        ring.drainTo(drained);
        producers.finish();
        System.out.println("drained: " + drained);
    }

    private static void searchSlowly(BlockingQueue<Object> ring) throws InterruptedException {
        Cast cast = new Cast();
        Gate gate = new Gate();
        cast.startUntilParked("searcher", () -> gate.holdLockOf(ring));
        Thread consumer = cast.start("A", ring::take);
        cast.until(() -> !consumer.isAlive());
        ring.put(5);
        gate.open();
        cast.finish();
    }
}
