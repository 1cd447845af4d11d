package dev.qtrace.samples.walkthroughs;

import dev.qtrace.queues.LockFreeLinkedQueue;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Two threads offer at the same moment. Nothing outside the queue can force a CAS to lose, or see that one did, so
 * they start together again and again, until their offers have overlapped often enough for some to have collided.
 */
final class LostCas {
    private static final int OVERLAPS = 300;
    /** Ends the attempt on a machine that never runs two threads at once. */
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private final Queue<Object> list = new LockFreeLinkedQueue<>();
    private final AtomicInteger arrivals = new AtomicInteger();
    private final AtomicInteger offering = new AtomicInteger();
    private final AtomicInteger overlaps = new AtomicInteger();
    private final long deadline = System.nanoTime() + PATIENCE.toNanos();
    private volatile boolean over;

    private LostCas() {}

    static void play() throws InterruptedException {
        LostCas race = new LostCas();
        Cast cast = new Cast();
        for (String name : List.of("A", "B")) {
            cast.start(name, race::offerInStep);
        }
        cast.finish();
        System.out.println("offers overlapped " + race.overlaps + " times");
    }

    private void offerInStep() {
        for (int round = 1; meet(round); round++) {
            if (offering.incrementAndGet() == 2) {
                overlaps.incrementAndGet();
            }
            list.offer(new Object());
            offering.decrementAndGet();
            if (overlaps.get() >= OVERLAPS || System.nanoTime() - deadline > 0) {
                over = true;
            }
        }
    }

    private boolean meet(int round) {
        arrivals.incrementAndGet();
        while (arrivals.get() < 2 * round && !over) {
            Thread.onSpinWait();
        }
        return !over;
    }
}
