package dev.qtrace.samples.walkthroughs;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** On an unfair ring of three, a running thread takes the lock before the waiting one has woken. */
final class UnfairRing {
    private static final List<@Nullable Object> BARGED = Arrays.asList(1, 3, 2, null);

    private UnfairRing() {}

    /** Barging is a race, so this starts over with a new ring until it happens. */
    static void play(Supplier<BlockingQueue<Object>> rings) throws InterruptedException {
        List<@Nullable Object> polled;
        do {
            polled = attempt(rings.get());
            System.out.println("polled: " + polled);
        } while (!polled.equals(BARGED));
    }

    private static List<@Nullable Object> attempt(BlockingQueue<Object> ring) throws InterruptedException {
        Cast cast = new Cast();
        cast.start("1", () -> ring.offer(1));
        cast.finish();

        Gate gate = new Gate();
        cast.startUntilParked("3", () -> {
            gate.holdLockOf(ring);
            ring.offer(3);
        });
        cast.startUntilParked("2", () -> ring.offer(2));
        gate.open();
        cast.finish();

        cast.start("4", () -> ring.offer(4));
        cast.finish();

        List<@Nullable Object> polled = new ArrayList<>();
        for (int poll = 0; poll < BARGED.size(); poll++) {
            polled.add(ring.poll());
        }
        return polled;
    }
}
