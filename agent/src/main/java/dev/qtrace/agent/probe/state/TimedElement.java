package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Copies;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.control.WrittenBy;
import dev.qtrace.agent.probe.control.WrittenBy.Writer;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * A sampled element, followed by identity from its insert to its removal to measure its time in the queue. The
 * recorder decides how often one is placed.
 *
 * <p>The same object can be in a queue many times. So in a FIFO queue a match counts only once about as many elements
 * have left as were ahead of the timed element.
 */
@WrittenBy(Writer.ANY_PROBE)
public final class TimedElement extends Event {
    public static final int MOST_LIVE = 8;
    public static final long QUEUED = -1;
    public static final long CANCELLED = -2;

    /** A phase that no count matches. */
    static final long NEVER = -1;

    private static final AtomicReferenceFieldUpdater<QueueState, TimedElement[]> TIMED =
            AtomicReferenceFieldUpdater.newUpdater(QueueState.class, TimedElement[].class, "timedElements");

    public final QueueState queue;

    /** Whether it is one of a queue's first elements, which stand for themselves alone. */
    public final boolean early;

    public volatile long start = Tracing.now();

    /** When it left, or {@link #QUEUED} or {@link #CANCELLED}. */
    @WrittenBy(Writer.FIRST_TO_KNOW)
    public volatile long end = QUEUED;

    /** Its producer is still waiting for room. */
    public volatile boolean outside;

    /** It may have left in a way that no probe follows. */
    @WrittenBy(Writer.FIRST_TO_KNOW)
    public volatile boolean mayHaveLeft;

    public final WeakReference<Object> element;

    private long dueAt;

    private int matchesToSkip;

    private TimedElement(QueueState queue, Object element) {
        this.queue = queue;
        this.element = new WeakReference<>(element);
        early = !queue.timingArmed;
        // A consumer that has waited since before the attach takes its element without a probe.
        mayHaveLeft = early && !queue.sawConstructor;
        takePosition();
    }

    /** Whether the queue stores elements that probes can see. */
    public static boolean suits(QueueState queue) {
        Family family = queue.type.family;
        return !queue.overflow
                && family.order != Family.Order.HANDOFF
                && family.order != Family.Order.PERMITS
                && family.depth != Family.Depth.SEQUENCES;
    }

    /** Lets producers place up to {@code timedElements} more, one in every {@code spacing} inserts, a power of two. */
    public static void arm(QueueState queue, int timedElements, long spacing, long phase) {
        queue.timingArmed = true;
        queue.timingsLeft = timedElements;
        queue.timingMask = spacing - 1;
        queue.timingPhase = phase & (spacing - 1);
    }

    public static void place(QueueUse use, Object element) {
        QueueState queue = use.queue;
        if (use.timed != null || (use.counts[Counts.ENQUEUED] & queue.timingMask) != queue.timingPhase) {
            return;
        }
        if (--queue.timingsLeft <= 0) {
            queue.timingPhase = NEVER;
        }
        TimedElement timed = follow(queue, element);
        if (timed != null) {
            use.timed = timed;
            use.attention |= QueueUse.HAS_TIMED;
            if (!timed.offer()) {
                timed.finish(CANCELLED);
            }
        }
    }

    /** Has removals look out for the element from now on. Returns null if there is no room for that. */
    public static @Nullable TimedElement follow(QueueState queue, Object element) {
        TimedElement[] live = queue.timedElements;
        if (queue.excluded || Heap.isFull() || (live != null && live.length >= MOST_LIVE)) {
            return null;
        }
        TimedElement timed = new TimedElement(queue, element);
        TimedElement[] grown = live == null ? new TimedElement[] {timed} : Copies.with(live, timed);
        return TIMED.compareAndSet(queue, live, grown) ? timed : null;
    }

    /** Elements have been removed, and no probe saw which. */
    public static void doubtAll(QueueState queue) {
        TimedElement[] live = queue.timedElements;
        for (int index = 0; live != null && index < live.length; index++) {
            live[index].mayHaveLeft = true;
        }
    }

    /** Also places no more, until the recorder arms the queue again. */
    public static void cancelAll(QueueState queue) {
        queue.timingPhase = NEVER;
        TimedElement[] live = queue.timedElements;
        for (int index = 0; live != null && index < live.length; index++) {
            live[index].finish(CANCELLED);
        }
    }

    /** The producer has waited, and inserts only now. */
    public void restart(long now) {
        start = now;
        outside = false;
        takePosition();
    }

    public static void cancel(QueueUse use) {
        TimedElement timed = use.timed;
        if (timed != null) {
            use.timed = null;
            timed.finish(CANCELLED);
        }
    }

    /** An element is leaving, after {@code uncounted} others that the use has yet to count. */
    public static void removed(QueueUse use, Object element, int uncounted) {
        TimedElement[] live = use.queue.timedElements;
        for (int index = 0; live != null && index < live.length; index++) {
            TimedElement timed = live[index];
            if (timed.element.get() == element && !timed.outside && timed.isDue(uncounted)) {
                timed.finish(Tracing.now());
                return;
            }
        }
    }

    public void finish(long time) {
        while (true) {
            TimedElement[] live = queue.timedElements;
            TimedElement[] rest = live == null ? null : Copies.without(live, this);
            if (rest == null || rest == live) {
                return;
            }
            if (TIMED.compareAndSet(queue, live, rest.length == 0 ? null : rest)) {
                end = time;
                return;
            }
        }
    }

    private void takePosition() {
        QueueUse[] uses = queue.uses;
        if (uses != null && queue.type.family.order == Family.Order.FIFO && queue.shared == null) {
            long ahead = queue.hasDepthField ? queue.depth() : CountedDepth.depth(uses);
            dueAt = CountedDepth.left(uses) + ahead;
        }
    }

    private boolean isDue(int uncounted) {
        QueueUse[] uses = queue.uses;
        if (uses == null || dueAt == 0 || queue.shared != null) {
            return true;
        }
        if (--matchesToSkip > 0) {
            return false;
        }
        // Each other thread may have taken an element that it has not counted yet.
        long ahead = dueAt - CountedDepth.left(uses) - uncounted - uses.length;
        matchesToSkip = (int) Math.min(ahead / 2, Integer.MAX_VALUE);
        return ahead <= 0;
    }
}
