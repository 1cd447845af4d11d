package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.control.WrittenBy;
import dev.qtrace.agent.probe.control.WrittenBy.Writer;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** One thread's uses, by queue. Only that thread adds; the recorder overwrites dead uses with a tombstone. */
@WrittenBy(Writer.ITS_THREAD)
public final class UseTable {
    /** With the recorder's share, a use takes 0.6 to 1.1 KB. */
    private static final int MOST_USES = 16_384;

    /** The last uses are kept for threads that have few, so that one thread with many queues does not take all. */
    private static final int RESERVED = 4096;

    private static final int FEW = 8;
    private static final AtomicInteger USES = new AtomicInteger();

    private @Nullable QueueUse[] slots = new QueueUse[4];

    private int used;

    public @Nullable QueueUse find(Object queue) {
        @Nullable QueueUse[] table = slots;
        int mask = table.length - 1;
        for (int slot = System.identityHashCode(queue) & mask; ; slot = (slot + 1) & mask) {
            QueueUse use = table[slot];
            if (use == null || use.queue.get() == queue) {
                return use;
            }
        }
    }

    /** Null when the JVM has as many uses as it may have. */
    public @Nullable QueueUse add(ThreadState thread, QueueState queue) {
        if (USES.get() >= (used < FEW ? MOST_USES : MOST_USES - RESERVED)) {
            return null;
        }
        if (2 * (used + 1) > slots.length) {
            rebuild();
        }
        QueueUse use = new QueueUse(thread, queue, false);
        new NewUse(use).publish();
        USES.incrementAndGet();
        place(slots, use);
        used++;
        CountedDepth.follow(use);
        return use;
    }

    /** Whether the thread has moved an element through a queue in another way than by taking its tasks. */
    public boolean hasMovedData() {
        for (QueueUse use : slots) {
            if (use != null
                    && (use.counts[Counts.ENQUEUED] > 0
                            || (use.counts[Counts.DEQUEUED] > 0 && use.queue.pool == null))) {
                return true;
            }
        }
        return false;
    }

    /** Called by the recorder once the use's thread or queue is gone. */
    public static void retire(QueueUse use) {
        USES.decrementAndGet();
        UseTable owner = use.thread.uses;
        if (owner == null) {
            return;
        }
        // If the thread rebuilds the table meanwhile, it drops the use itself, then or the next time.
        @Nullable QueueUse[] table = owner.slots;
        int mask = table.length - 1;
        for (int slot = use.queue.hash & mask; table[slot] != null; slot = (slot + 1) & mask) {
            if (table[slot] == use) {
                table[slot] = QueueUse.NONE;
                return;
            }
        }
    }

    static void forgetAll() {
        USES.set(0);
    }

    private void rebuild() {
        int live = 0;
        for (QueueUse use : slots) {
            live += isLive(use) ? 1 : 0;
        }
        @Nullable QueueUse[] table = new QueueUse[Integer.highestOneBit(live + 1) * 8];
        for (QueueUse use : slots) {
            if (use != null && isLive(use)) {
                place(table, use);
            }
        }
        slots = table;
        used = live;
    }

    private static boolean isLive(@Nullable QueueUse use) {
        return use != null && use.queue.get() != null;
    }

    private static void place(@Nullable QueueUse[] table, QueueUse use) {
        int slot = use.queue.hash & (table.length - 1);
        while (table[slot] != null) {
            slot = (slot + 1) & (table.length - 1);
        }
        table[slot] = use;
    }
}
