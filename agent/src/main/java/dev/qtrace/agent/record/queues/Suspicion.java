package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Gates;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.tables.RecordedQueue;
import java.util.Arrays;

/**
 * Sets the {@link Gates} of {@code detail=light} for each tick.
 *
 * <p>A queue is counted while it is new, under pressure, or of a kind whose fields cannot show that it is healthy. One that is too
 * busy to count cheaply is not. Every few seconds all gates open for a <i>look</i>, which finds the queues that are older than the
 * trace and the waste that no field shows, and samples the busy ones.
 */
public final class Suspicion {
    public static final long LOOK = 20 * Nanos.MILLISECOND;

    private static final long SHORTEST_PAUSE = 350 * Nanos.MILLISECOND;

    private static final long YOUTH = 250 * Nanos.MILLISECOND;

    /** A queue is counted for this long after its last pressure, so that a stall that comes back is seen whole. */
    private static final long LINGER = 3 * Nanos.SECOND;

    /** A counted call costs a few nanoseconds, or 500 with a wait. So one queue costs at most 0.1% of a core. */
    private static final int MOST_CALLS_PER_SECOND = 2000;

    private static final int MOST_SUSPECTS = 256;

    /** Milliseconds of the looks that come early, because a busy queue is under pressure. */
    private final Budget earlyLooks = new Budget(200, 1);

    private final boolean[] open = new boolean[Gates.COUNT];
    private int suspects;
    private boolean looking;
    private long lastLook = -SHORTEST_PAUSE;

    public boolean isLooking() {
        return looking;
    }

    /** Leaves only the suspects' gates open. A tick ends a look with this before all else, since reading many queues takes long. */
    public void closeOthers() {
        Gates.set(open, suspects > 0);
    }

    /** For the end of a tick. */
    public void update(QueueReaders readers, long now, long elapsed) {
        if (!Switch.isLight()) {
            return;
        }
        Arrays.fill(open, false);
        suspects = 0;
        boolean wantsLook = false;
        for (QueueReader reader : readers.all()) {
            RecordedQueue recorded = reader.folded ? null : reader.recorded;
            if (recorded != null && recorded.gated) {
                assess(reader, recorded, now, elapsed);
                wantsLook |= reader.busy && recorded.pressure.isHigh() && !reader.state.lending;
            }
            boolean young = now - reader.state.registeredAt < YOUTH;
            // Gates are shared by hash, so few may be open. Most are kept for queues that are in use.
            int room = now - reader.lastChange < LINGER ? MOST_SUSPECTS : MOST_SUSPECTS / 4;
            boolean counts = !reader.busy && (young || now < reader.suspectUntil) && suspects < room;
            reader.setCounted(counts || !reader.state.type.isGated());
            if (reader.counted && !reader.state.excluded) {
                open[Gates.of(reader.state.hash)] = true;
                suspects++;
            }
        }
        long pause = now - lastLook;
        lastLook = looking ? now : lastLook;
        boolean early = wantsLook && earlyLooks.available() > 0;
        looking = !looking && pause >= SHORTEST_PAUSE && (early || pause >= Math.min(lastLook, Gates.LONGEST_PAUSE));
        if (looking) {
            earlyLooks.spend(early ? (int) (LOOK / Nanos.MILLISECOND) : 0);
            Gates.openAll();
        } else {
            closeOthers();
        }
    }

    private void assess(QueueReader reader, RecordedQueue recorded, long now, long elapsed) {
        if (reader.counted || looking) {
            reader.busy = recorded.tick.calls() * Nanos.SECOND > MOST_CALLS_PER_SECOND * elapsed;
        }
        // A look at a queue where nothing happened is not worth an interval of its own.
        recorded.uncounted = !reader.counted && !(looking && recorded.tick.showsWork(elapsed));
        // A hand-off has no depth, and who leaks a resource shows only when it is taken.
        boolean opaque =
                recorded.depth < 0 || recorded.order == Family.Order.HANDOFF || recorded.order == Family.Order.PERMITS;
        if (recorded.pressure.isHigh() || opaque || reader.state.lending) {
            reader.suspectUntil = now + LINGER;
        }
    }
}
