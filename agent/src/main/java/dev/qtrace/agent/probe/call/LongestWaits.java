package dev.qtrace.agent.probe.call;

import dev.qtrace.agent.probe.state.Wait;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The longest waits that ended during one of the recorder's ticks. Once it is full, a wait must beat the shortest to
 * get in, so under load nearly every wait costs one comparison with the floor.
 */
public final class LongestWaits {
    public static final int MOST = 1024;

    private static volatile LongestWaits current = new LongestWaits(1, 0);

    public final AtomicReferenceArray<@Nullable Wait> slots;
    private final AtomicInteger offered = new AtomicInteger();
    private volatile long floor;

    private LongestWaits(int room, long floor) {
        slots = new AtomicReferenceArray<>(room);
        this.floor = floor;
    }

    /** Starts the next tick's collection and returns the last, to which a late thread may still be adding. */
    public static LongestWaits replace(int room, long floor) {
        LongestWaits last = current;
        current = new LongestWaits(room, floor);
        return last;
    }

    /** Waits of this duration or less are being turned away. */
    public static long floor() {
        return current.floor;
    }

    static void offer(Wait wait) {
        LongestWaits batch = current;
        int slot = batch.offered.getAndIncrement();
        if (slot >= batch.slots.length() || !batch.slots.compareAndSet(slot, null, wait)) {
            batch.displaceShortest(wait);
        }
    }

    private void displaceShortest(Wait wait) {
        while (true) {
            int shortestSlot = 0;
            Wait shortest = slots.get(0);
            for (int slot = 1; shortest != null && slot < slots.length(); slot++) {
                Wait other = slots.get(slot);
                if (other == null || other.duration < shortest.duration) {
                    shortest = other;
                    shortestSlot = slot;
                }
            }
            if (shortest != null) {
                floor = shortest.duration;
                if (shortest.duration >= wait.duration) {
                    return;
                }
            }
            if (slots.compareAndSet(shortestSlot, shortest, wait)) {
                return;
            }
        }
    }
}
