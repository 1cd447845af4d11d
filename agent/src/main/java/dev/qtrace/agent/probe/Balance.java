package dev.qtrace.agent.probe;

import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;

/** Adds up a queue's links on an application's thread, for the rare probe that needs a total. It gives up on a crowd. */
final class Balance {
    private static final int MOST_FOLLOWED_LINKS = 64;
    private static final AtomicReferenceFieldUpdater<QueueState, Link[]> LINKS =
            AtomicReferenceFieldUpdater.newUpdater(QueueState.class, Link[].class, "links");

    private Balance() {}

    /** For a queue with no count of its own: notes its depth as it was before {@code justTaken} elements left. */
    @Cold
    static void noteDepth(Link link, int justTaken) {
        QueueState queue = link.queue;
        Link[] links = queue.links;
        if (links != null && queue.balanced && queue.sawConstructor && queue.shared == null) {
            link.maxDepth = (int) Math.max(link.maxDepth, Math.min(depth(links) + justTaken, Integer.MAX_VALUE));
        }
    }

    /** Inserts are read first, so that a pause between the reads cannot look like depth. */
    static long depth(Link[] links) {
        return total(links, Counts.ENQUEUED) - left(links);
    }

    static long left(Link[] links) {
        return total(links, Counts.DEQUEUED) + total(links, Counts.REMOVED);
    }

    private static long total(Link[] links, int counter) {
        long total = 0;
        for (Link link : links) {
            total += link.counts[counter];
        }
        return total;
    }

    static void follow(Link link) {
        while (true) {
            Link[] links = link.queue.links;
            if (links == null) {
                return;
            }
            Link[] grown = null;
            if (links.length < MOST_FOLLOWED_LINKS) {
                grown = new Link[links.length + 1];
                System.arraycopy(links, 0, grown, 1, links.length);
                grown[0] = link;
            }
            if (LINKS.compareAndSet(link.queue, links, grown)) {
                return;
            }
        }
    }
}
