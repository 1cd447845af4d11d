package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.control.Copies;
import dev.qtrace.agent.probe.jvm.Cold;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;

/** Adds up a queue's uses on an application's thread, for the rare probe that needs a total. It gives up on a crowd. */
public final class CountedDepth {
    private static final int MOST_FOLLOWED_USES = 64;
    private static final AtomicReferenceFieldUpdater<QueueState, QueueUse[]> USES =
            AtomicReferenceFieldUpdater.newUpdater(QueueState.class, QueueUse[].class, "uses");

    private CountedDepth() {}

    /** For a queue with no count of its own: notes its depth as it was before {@code justTaken} elements left. */
    @Cold
    public static void noteDepth(QueueUse use, int justTaken) {
        QueueState queue = use.queue;
        QueueUse[] uses = queue.uses;
        if (uses != null && queue.depthIsCounted && queue.sawConstructor && queue.shared == null) {
            use.maxDepth = (int) Math.max(use.maxDepth, Math.min(depth(uses) + justTaken, Integer.MAX_VALUE));
        }
    }

    /** Inserts are read first, so that a pause between the reads cannot look like depth. */
    static long depth(QueueUse[] uses) {
        return total(uses, Counts.ENQUEUED) - left(uses);
    }

    static long left(QueueUse[] uses) {
        return total(uses, Counts.DEQUEUED) + total(uses, Counts.REMOVED);
    }

    private static long total(QueueUse[] uses, int counter) {
        long total = 0;
        for (QueueUse use : uses) {
            total += use.counts[counter];
        }
        return total;
    }

    static void follow(QueueUse use) {
        QueueUse[] uses = use.queue.uses;
        while (uses != null
                && !USES.compareAndSet(
                        use.queue, uses, uses.length < MOST_FOLLOWED_USES ? Copies.with(uses, use) : null)) {
            uses = use.queue.uses;
        }
    }
}
