package dev.qtrace.agent.probe;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** One thread's links, by queue. Only that thread adds; the recorder overwrites dead links with a tombstone. */
public final class LinkTable {
    /** With the recorder's share, a link takes 0.6 to 1.1 KB. */
    private static final int MOST_LINKS = 16_384;

    /** The last links are kept for threads that have few, so that one thread with many queues does not take all. */
    private static final int RESERVED = 4096;

    private static final int FEW = 8;
    private static final AtomicInteger LINKS = new AtomicInteger();

    private @Nullable Link[] slots = new Link[4];
    private int used;

    @Nullable
    Link find(Object queue) {
        @Nullable Link[] table = slots;
        int mask = table.length - 1;
        for (int slot = System.identityHashCode(queue) & mask; ; slot = (slot + 1) & mask) {
            Link link = table[slot];
            if (link == null || link.queue.get() == queue) {
                return link;
            }
        }
    }

    /** Null when the JVM has as many links as it may have. */
    @Nullable
    Link add(ThreadState thread, QueueState queue) {
        if (LINKS.get() >= (used < FEW ? MOST_LINKS : MOST_LINKS - RESERVED)) {
            return null;
        }
        if (2 * (used + 1) > slots.length) {
            rebuild();
        }
        Link link = new Link(thread, queue, false);
        new Event.NewLink(link).publish();
        LINKS.incrementAndGet();
        place(slots, link);
        used++;
        Balance.follow(link);
        return link;
    }

    /** Whether the thread has moved an element through a queue in another way than by taking its tasks. */
    boolean hasMovedData() {
        for (Link link : slots) {
            if (link != null
                    && (link.counts[Counts.ENQUEUED] > 0
                            || (link.counts[Counts.DEQUEUED] > 0 && link.queue.pool == null))) {
                return true;
            }
        }
        return false;
    }

    /** Called by the recorder once the link's thread or queue is gone. */
    public static void retire(Link link) {
        LINKS.decrementAndGet();
        LinkTable owner = link.thread.links;
        if (owner == null) {
            return;
        }
        // If the thread rebuilds the table meanwhile, it drops the link itself, then or the next time.
        @Nullable Link[] table = owner.slots;
        int mask = table.length - 1;
        for (int slot = link.queue.hash & mask; table[slot] != null; slot = (slot + 1) & mask) {
            if (table[slot] == link) {
                table[slot] = Link.NONE;
                return;
            }
        }
    }

    static void forgetAll() {
        LINKS.set(0);
    }

    private void rebuild() {
        int live = 0;
        for (Link link : slots) {
            live += isLive(link) ? 1 : 0;
        }
        @Nullable Link[] table = new Link[Integer.highestOneBit(live + 1) * 8];
        for (Link link : slots) {
            if (link != null && isLive(link)) {
                place(table, link);
            }
        }
        slots = table;
        used = live;
    }

    private static boolean isLive(@Nullable Link link) {
        return link != null && link.queue.get() != null;
    }

    private static void place(@Nullable Link[] table, Link link) {
        int slot = link.queue.hash & (table.length - 1);
        while (table[slot] != null) {
            slot = (slot + 1) & (table.length - 1);
        }
        table[slot] = link;
    }
}
