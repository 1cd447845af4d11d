package dev.qtrace.agent.probe;

import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;

/**
 * A sampled element, followed by identity from its insert to its removal to measure its time in the queue. The
 * recorder decides how often one is placed.
 *
 * <p>The same object can be in a queue many times. So in a FIFO queue a match counts only once about as many elements
 * have left as were ahead of the mark.
 */
public final class Mark extends Event {
    public static final int MOST_LIVE = 8;
    public static final long QUEUED = -1;
    public static final long CANCELLED = -2;

    /** A phase that no count matches. */
    static final long NEVER = -1;

    private static final AtomicReferenceFieldUpdater<QueueState, Mark[]> MARKS =
            AtomicReferenceFieldUpdater.newUpdater(QueueState.class, Mark[].class, "marks");

    public final QueueState queue;

    /** Whether it is one of a queue's first elements, which stand for themselves alone. */
    public final boolean early;

    public volatile long start = Tracing.now();

    /** When it left, or {@link #QUEUED} or {@link #CANCELLED}. */
    public volatile long end = QUEUED;

    /** Its producer is still waiting for room. */
    public volatile boolean outside;

    private final WeakReference<Object> element;
    private long dueAt;
    private int matchesToSkip;

    private Mark(QueueState queue, Object element) {
        this.queue = queue;
        this.element = new WeakReference<>(element);
        early = !queue.marksArmed;
        takePosition();
    }

    /** Whether the queue stores elements that probes can see. */
    public static boolean suits(QueueState queue) {
        Family family = queue.type.family;
        return !queue.overflow && family.order != Family.Order.HANDOFF && family.depth != Family.Depth.SEQUENCES;
    }

    /** Lets producers place up to {@code marks} more, one in every {@code spacing} inserts, a power of two. */
    public static void arm(QueueState queue, int marks, long spacing, long phase) {
        queue.marksArmed = true;
        queue.marksLeft = marks;
        queue.markMask = spacing - 1;
        queue.markPhase = phase & (spacing - 1);
    }

    static void place(Link link, Object element) {
        QueueState queue = link.queue;
        if (link.mark != null || (link.counts[Counts.ENQUEUED] & queue.markMask) != queue.markPhase) {
            return;
        }
        if (--queue.marksLeft <= 0) {
            queue.markPhase = NEVER;
        }
        Mark[] live = queue.marks;
        if (queue.excluded || (live != null && live.length >= MOST_LIVE)) {
            return;
        }
        Mark mark = new Mark(queue, element);
        Mark[] grown = new Mark[live == null ? 1 : live.length + 1];
        if (live != null) {
            System.arraycopy(live, 0, grown, 0, live.length);
        }
        grown[grown.length - 1] = mark;
        if (MARKS.compareAndSet(queue, live, grown)) {
            link.mark = mark;
            link.attention |= Link.HAS_MARK;
            if (!mark.offer()) {
                mark.finish(CANCELLED);
            }
        }
    }

    /** The producer has waited, and inserts only now. */
    void restart(long now) {
        start = now;
        outside = false;
        takePosition();
    }

    static void cancel(Link link) {
        Mark mark = link.mark;
        if (mark != null) {
            link.mark = null;
            mark.finish(CANCELLED);
        }
    }

    /** An element is leaving, after {@code uncounted} others that the link has yet to count. */
    static void removed(Link link, Object element, int uncounted) {
        Mark[] live = link.queue.marks;
        for (int index = 0; live != null && index < live.length; index++) {
            Mark mark = live[index];
            if (mark.element.get() == element && !mark.outside && mark.isDue(uncounted)) {
                mark.finish(Tracing.now());
                return;
            }
        }
    }

    /** Whether the element has left without a probe seeing it, and has been collected. */
    public boolean isCollected() {
        return element.get() == null;
    }

    public void finish(long time) {
        while (true) {
            Mark[] live = queue.marks;
            int index = live == null ? -1 : Arrays.asList(live).indexOf(this);
            if (live == null || index < 0) {
                return;
            }
            Mark[] rest = new Mark[live.length - 1];
            System.arraycopy(live, 0, rest, 0, index);
            System.arraycopy(live, index + 1, rest, index, rest.length - index);
            if (MARKS.compareAndSet(queue, live, rest.length == 0 ? null : rest)) {
                end = time;
                return;
            }
        }
    }

    private void takePosition() {
        Link[] links = queue.links;
        if (links != null && queue.type.family.order == Family.Order.FIFO && queue.shared == null) {
            long ahead = queue.hasDepthField ? queue.depth() : Balance.depth(links);
            dueAt = Balance.left(links) + ahead;
        }
    }

    private boolean isDue(int uncounted) {
        Link[] links = queue.links;
        if (links == null || dueAt == 0 || queue.shared != null) {
            return true;
        }
        if (--matchesToSkip > 0) {
            return false;
        }
        // Each other thread may have taken an element that it has not counted yet.
        long ahead = dueAt - Balance.left(links) - uncounted - links.length;
        matchesToSkip = (int) Math.min(ahead / 2, Integer.MAX_VALUE);
        return ahead <= 0;
    }
}
